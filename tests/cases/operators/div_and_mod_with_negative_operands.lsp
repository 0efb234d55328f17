// / on integer expressions gives a double, and % has the sign of the dividend.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    x <- int(-20, 20);
    y <- int(-9, 9);
    constraint x % 7 == -3;
    constraint y % -4 == 1;
    constraint y / 2 <= 4.2;
    constraint x / 4 >= -2.7;
    ratio <- x / 4 + y / -2;
    minimize ratio;
}
function output() {
    println(x.value, " ", y.value, " ", round(100 * ratio.value));
}
//> out: -10 5 -500
