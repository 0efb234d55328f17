// A proved optimum has the status OPTIMAL, and lsSolution is nil while the model is built.
//> args: lsIterationLimit=300000
//> engines: auto cpsat
function model() {
    println(lsSolution == nil);
    x <- int(0, 9);
    y <- int(0, 9);
    constraint 3 * x + 5 * y >= 23;
    cost <- 4 * x + 7 * y;
    minimize cost;
}
function output() {
    println(lsSolution.status, " ", cost.value);
}
//> out: 1
//> out: OPTIMAL 31
