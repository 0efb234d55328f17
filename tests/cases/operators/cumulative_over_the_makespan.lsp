// A resource is checked at each instant up to a makespan that is itself an expression.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    takes = {2, 3, 2, 1};
    need = {2, 2, 1, 3};
    capacity = 4;
    task[0...4] <- interval(0, 8);
    for [i in 0...4] constraint length(task[i]) == takes[i];
    constraint task[3] < task[0];
    makespan <- max[i in 0...4](end(task[i]));
    constraint and(0...makespan, t => sum[i in 0...4](need[i] * contains(task[i], t)) <= capacity);
    minimize makespan;
}
function output() {
    println(makespan.value);
}
//> out: 4
