// max and min equal one of their operands even when the objective pushes them away from it.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    a <- int(1, 6);
    b <- int(2, 5);
    c <- int(2, 8);
    constraint 2 * a + 3 * b + 4 * c == 34;
    top <- max(a, b, c);
    low <- min(a, b, c);
    gap <- 3 * top - 5 * low - a;
    maximize gap;
}
function output() {
    println(gap.value, " ", top.value, " ", low.value);
}
//> out: 9 5 1
