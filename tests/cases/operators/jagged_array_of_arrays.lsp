// Rows of an array of arrays may differ in length and hold expressions; the longest row is reachable to its end.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    y <- int(0, 4);
    rows <- array(array(5), array(y, 3 * y), array(2, 4, 6, 19 - y));
    width = {1, 2, 4};
    i <- int(0, 2);
    j <- int(0, 3);
    k <- int(0, 1);
    constraint j < width[i];
    total <- rows[i][j] + at(rows, 1, k) - y;
    maximize total;
}
function output() {
    println(i.value, " ", j.value, " ", k.value, " ", y.value, " ", total.value);
}
//> out: 2 3 1 4 23
