// pow keeps the sign of a negative base under an odd power; scalar is the dot product of two arrays.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    x[0...3] <- int(-3, 3);
    xs <- array(x[0], x[1], x[2]);
    constraint scalar(xs, xs) <= 14;
    total <- pow(x[0], 3) - pow(x[1] - 1, 2) + scalar(array(3, -1, 5), xs);
    minimize total;
}
function output() {
    println(x[0].value, " ", x[1].value, " ", x[2].value, " ", round(total.value));
}
//> out: -3 -1 -2 -49
