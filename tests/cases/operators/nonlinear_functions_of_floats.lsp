// log is natural; exp, sqrt, sin, cos and tan (in radians) give optima inside the bounds.
//> args: lsIterationLimit=300000
//> engines: auto local
function model() {
    x <- float(0.5, 6);
    y <- float(0, 6);
    f <- 6 * log(x) + sqrt(x) - exp(0.5 * x);
    g <- 7 * sin(y) - 3 * cos(y) + 4 * tan(0.2 * y);
    maximize f + g;
}
function output() {
    println(round(10 * (f.value + g.value)));
    println(round(x.value), " ", round(y.value));
}
//> out: 132
//> out: 3 2
