// An int decision reaches both bounds, negative ones too; a product of decisions keeps its sign.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    a <- int(-4, 3);
    b <- int(-5, 6);
    c <- int(-3, 2);
    fixed <- int(5, 5);
    constraint b - a >= -2;
    total <- prod(a, b, c) + fixed * b - a * a;
    minimize total;
}
function output() {
    println(a.value, " ", b.value, " ", c.value, " ", fixed.value);
    println(total.value);
}
//> out: -4 -5 -3 5
//> out: -101
