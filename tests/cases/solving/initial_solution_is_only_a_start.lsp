// An initial solution may be partial and may violate constraints; it fixes nothing.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    x <- int(0, 9);
    y <- int(0, 9);
    p <- list(3);
    constraint x + y <= 8;
    constraint count(p) == 3;
    total <- x * y + 4 * p[0] + p[1];
    maximize total;
}
function param() {
    x.value = 9;
    p.value = {0, 2};
}
function output() {
    println(x.value, " ", y.value, " ", total.value);
}
//> out: 4 4 25
