// A nested map that is not square takes the row first, with decisions or constants as indices.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    cost = {{9, 8, 6, 1}, {3, 7, 9, 8}, {8, 2, 7, 5}};
    r <- int(0, 2);
    c <- int(0, 3);
    total <- 3 * cost[r][c] + cost[2][c] + cost[r][1];
    minimize total;
}
function output() {
    println(r.value, " ", c.value, " ", total.value);
}
//> out: 2 1 10
