// An if statement cannot test a model expression; it is neither true nor its starting value.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    x <- int(0, 5);
    println("before");
    if (x > 2) println("taken"); //> fails here
    println("after");
    maximize x;
}
//> out: before
