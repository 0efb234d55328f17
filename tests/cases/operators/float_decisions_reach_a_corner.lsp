// Float decisions take fractional and negative values: the optimum is where a constraint meets a bound.
//> args: lsIterationLimit=300000
//> engines: auto local
function model() {
    x <- float(0, 2.7);
    y <- float(-2, 5);
    constraint 2 * x + 4 * y <= 2.2;
    total <- 3 * x + y;
    maximize total;
}
function output() {
    println(round(10 * x.value), " ", round(10 * y.value), " ", round(10 * total.value));
}
//> out: 27 -8 73
