// piecewise interpolates, takes the last point at a jump, and rules out values beyond its ends.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    x <- int(-3, 14);
    y <- int(-3, 14);
    cost <- piecewise({0, 4, 4, 10}, {9, 2, 12, 6}, x);
    gain <- piecewise({1, 5, 9}, {0, 6, 7}, y);
    minimize cost - gain - y;
}
function output() {
    println(x.value, " ", round(100 * cost.value));
    println(y.value, " ", round(100 * gain.value));
}
//> out: 3 375
//> out: 9 700
