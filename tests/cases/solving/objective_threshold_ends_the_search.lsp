// The search ends once the objective is as good as lsObjectiveThreshold, long before the iteration limit.
//> args: lsIterationLimit=2000000000
//> engines: auto local cpsat
function model() {
    size = {8, 13, 5, 21, 11, 17, 4, 9};
    x[0...8] <- bool();
    load <- sum[i in 0...8](size[i] * x[i]);
    constraint load >= 40;
    cost <- load + 2 * sum[i in 0...8](x[i]);
    minimize cost;
}
function param() {
    lsObjectiveThreshold = 48;
}
function output() {
    println(load.value >= 40, " ", cost.value <= 48, " ", lsStatistics.nbIterations < 1000000000);
}
//> out: 1 1 1
