// lsIterationLimit may give each objective its own phase; the second keeps what the first reached.
//> args: lsIterationLimit=200000,200000
//> engines: auto local cpsat
function model() {
    x <- int(0, 20);
    y <- int(0, 20);
    constraint 2 * x + y <= 31;
    first <- dist(x + y, 17);
    second <- 50 * x + 20 * y - x * y;
    minimize first;
    maximize second;
}
function output() {
    println(lsIterationLimit.count(), " ", first.value, " ", second.value);
}
//> out: 2 0 718
