// floor goes down and ceil goes up below zero too; round sends halves away from zero; all give ints.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    a <- int(-15, 15);
    b <- int(-15, 15);
    c <- int(-6, 6);
    constraint floor(a / 4) == -2;
    constraint ceil(b / 4) == -2;
    constraint round(c / 2) <= -3;
    odd <- floor(a / 2) % 2;
    maximize a - b + c;
}
function output() {
    println(a.value, " ", b.value, " ", c.value, " ", odd.value);
}
//> out: -5 -11 -5 -1
