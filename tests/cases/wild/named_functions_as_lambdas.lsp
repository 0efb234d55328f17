// The style of exported models: named functions stand for lambdas, and the inner one reads the outer one's argument through a global.
//> args: lsIterationLimit=300000
//> engines: auto local
function model() {
    e0 <- array();
    e1 <- array(array(), array());
    e2 <- array(array(2, 11), array(5, 20), array(1, 8));
    e3 <- array(2, 1, 2);
    e4 <- array(3, 2, 4);
    seq <- list(3);
    rest <- list(3);
    e5 <- count(seq);
    e6 <- array(0..e5 - 1, f1);
    e7 <- iif(e5 > 0, at(e6, e5 - 1), 0) + sum(0..count(rest) - 1, f3) + iif(0, sum(0..0 - 1, f3), 0);
    constraint partition(seq, rest);
    minimize e7;
}
function f1(arg0, arg1) {
    e8 <- arg0; e9 <- arg1;
    e10 <- min(0..at(e3, at(seq, e8)) - 1, f2) + at(e4, at(seq, e8));
    return e10;
}
function f2(arg0) {
    e11 <- arg0;
    e12 <- iif(at(e2, at(seq, e8), e11) >= e9, at(e2, at(seq, e8), e11), 1000);
    return e12;
}
function f3(arg0) {
    e13 <- arg0;
    return at(array(9.5, 4.0, 7.0), at(rest, e13));
}
function output() {
    println(e7.value, " ", e5.value);
}
//> out: 12 3
