// A range may end at a decision: .. includes its end, ... does not, and a reversed range sums to 0.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    w = {3, -8, 5, -1, 6, -9, 4};
    a <- int(0, 6);
    b <- int(0, 6);
    inside <- sum(a..b, i => w[i]);
    before <- sum(0...a, i => w[i]);
    reversed <- sum(b..a - 1, i => 1);
    maximize inside - before - reversed;
}
function output() {
    println(a.value, " ", b.value);
    println(inside.value, " ", before.value, " ", reversed.value);
}
//> out: 2 4
//> out: 10 -5 0
