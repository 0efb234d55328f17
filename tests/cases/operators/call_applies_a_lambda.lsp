// call applies one lambda to different operands, each call with its own arguments.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function late(a, b) {
    return max(0, a - b);
}
function model() {
    x <- int(0, 8);
    y <- int(0, 8);
    penalty = (a, b) => 3 * late(a, b) + late(b, a);
    total <- call(penalty, x, 5) + call(penalty, y, x) + 2 * call(penalty, x + y, 7);
    minimize total;
}
function output() {
    println(x.value, " ", y.value, " ", total.value);
}
//> out: 4 3 2
