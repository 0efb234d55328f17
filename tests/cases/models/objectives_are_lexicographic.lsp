// Objectives rank in order of declaration, in mixed directions, however large a later one is.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    x <- int(0, 6);
    y <- int(0, 6);
    z <- int(0, 6);
    constraint x + y + z <= 9;
    constraint y <= 2 * x + 1;
    minimize dist(x, 1);
    maximize 1000000000 * y;
    maximize 1000 * z;
}
function output() {
    println(x.value, " ", y.value, " ", z.value);
}
//> out: 1 3 5
