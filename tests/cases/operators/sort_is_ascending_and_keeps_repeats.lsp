// sort gives an array in ascending order, with repeated values kept and its operands left alone.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    x[0...4] <- int(-1, 4);
    constraint x[0] + x[1] + x[2] + x[3] == 7;
    constraint x[0] >= x[3] + 2;
    s <- sort(array(x[0], x[1], x[2], x[3]));
    total <- 5 * s[1] + s[2] - 2 * s[3];
    maximize total;
}
function output() {
    println(total.value);
    println[v in s.value](v, " ");
}
//> out: 7
//> out: -1 2 3 3
