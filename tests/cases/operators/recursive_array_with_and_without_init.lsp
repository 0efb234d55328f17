// In a recursive array, prev is the preceding element; it starts at 0, or at the third argument.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    opens = {6, 6, 6, 11, 0};
    takes = {3, 2, 4, 1, 2};
    change = {4, -3, 2, -4, -2};
    p <- list(5);
    constraint count(p) == 5;
    finish <- array(0...5, (i, prev) => max(prev, opens[p[i]]) + takes[p[i]]);
    stock <- array(p, (v, prev) => prev + change[v], 5);
    constraint and(0...5, i => stock[i] >= 1 && stock[i] <= 8);
    total <- sum(0...5, i => finish[i]);
    minimize total;
}
function output() {
    println(total.value, " ", finish.value[4]);
    println[v in stock.value](v, " ");
}
//> out: 53 16
//> out: 3 7 4 6 2
