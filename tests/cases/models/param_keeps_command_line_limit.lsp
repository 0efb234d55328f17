// A limit from the command line is not nil in param(), so the guarded default gives way; any .value can be read.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    x <- int(0, 9);
    y <- int(0, 9);
    constraint 3 * x + 5 * y <= 31;
    odd <- x != y;
    unused <- 100 * x - y;
    maximize 4 * x + 7 * y;
}
function param() {
    if (lsIterationLimit == nil) lsIterationLimit = 600000000;
}
function output() {
    println(lsIterationLimit);
    println(x.value + y.value, " ", unused.value);
    if (odd.value) println("different");
}
//> out: 300000
//> out: 7 195
//> out: different
