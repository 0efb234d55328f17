// A model with no solution is reported as INCONSISTENT, output() still runs, and the run succeeds.
//> args: lsIterationLimit=300000
//> engines: auto cpsat
function model() {
    x <- int(0, 9);
    y <- int(0, 9);
    constraint 2 * x + 4 * y == 11;
    minimize x + y;
}
function output() {
    println(lsSolution.status);
}
//> out: INCONSISTENT
