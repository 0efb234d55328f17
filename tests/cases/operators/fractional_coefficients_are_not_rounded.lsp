// Coefficients such as 0.1 and 0.004 keep their value in a constraint and an objective over integers.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    x <- int(0, 9);
    y <- int(0, 9);
    z <- int(0, 9);
    constraint 0.1 * x + 0.35 * y + 0.004 * z <= 2.0215;
    total <- 0.3 * x + 1.1 * y + 0.007 * z;
    maximize total;
}
function output() {
    println(x.value, " ", y.value, " ", z.value, " ", round(1000 * total.value));
}
//> out: 6 4 5 6235
