// A constraint must be boolean: an integer sum is refused, not read as "non-zero".
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    x <- int(0, 5);
    y <- int(0, 5);
    constraint x + y; //> fails here
    minimize x;
}
function output() {
    println("solved");
}
