// Integer coefficients near 2^40 compare exactly: one unit too many breaks the constraint.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    big = 1099511627776;
    extra = {1, 2, 3, 4, 5, 7};
    worth = {11, 16, 14, 18, 18, 23};
    x[0...6] <- bool();
    load <- sum[i in 0...6]((big + extra[i]) * x[i]);
    constraint load <= 3 * big + 9;
    total <- sum[i in 0...6](worth[i] * x[i]);
    maximize total;
}
function output() {
    println(total.value, " ", load.value);
}
//> out: 48 3298534883337
