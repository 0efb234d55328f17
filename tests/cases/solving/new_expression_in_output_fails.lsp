// The model is closed in output(): values can be added, expressions cannot.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    a <- int(0, 3);
    b <- int(0, 4);
    maximize a + 2 * b;
}
function output() {
    println(a.value + b.value);
    println((a + b).value); //> fails here
}
//> out: 7
