// abs and dist are exact when maximised and when bounded from below, on both sides of zero.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    x <- int(-8, 3);
    y <- int(-5, 6);
    constraint dist(x, y) >= 4;
    constraint abs(x + y) <= 7;
    score <- 3 * abs(x + 1) - 2 * dist(y, -2);
    maximize score;
}
function output() {
    println(x.value, " ", y.value, " ", score.value);
}
//> out: -8 1 15
