// min and max over an empty range are undefined, so the range cannot be empty unless a guard covers it.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    w = {7, 3, 8, 5};
    a <- int(0, 4);
    b <- int(0, 4);
    c <- int(0, 4);
    low <- min(0...a, i => w[i]);
    high <- max(0...b, i => w[i]);
    guarded <- c > 0 ? max(0...c, i => w[i]) : 2;
    minimize 9 * a - low + high + b + guarded;
}
function output() {
    println(a.value, " ", b.value, " ", c.value);
}
//> out: 1 1 0
