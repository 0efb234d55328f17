// cover lets sets overlap and disjoint lets values stay out; neither is a partition.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    wa = {4, -3, 2, -6};
    wb = {5, -7, -1, -2};
    wc = {3, -4, 6, 1};
    a <- set(4);
    b <- set(4);
    c <- set(4);
    constraint cover(a, b);
    constraint disjoint(b, c);
    total <- sum(a, v => wa[v]) + sum(b, v => wb[v]) + sum(c, v => wc[v]);
    maximize total;
}
function output() {
    println(total.value, " ", a.value.count(), " ", b.value.count(), " ", c.value.count());
}
//> out: 12 3 2 1
