// A model needs at least one objective; without one, output() never runs.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
//> fails
function model() {
    x <- bool();
    y <- bool();
    constraint x + y == 1;
}
function output() {
    println("solved");
}
