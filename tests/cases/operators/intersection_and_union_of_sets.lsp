// intersection keeps the common values, with a set or an array; union counts a shared value once.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    wa = {6, 5, 2, 3, 4};
    wb = {1, 7, 8, 2, 3};
    a <- set(5);
    b <- set(5);
    constraint count(intersection(a, b)) == 2;
    constraint count(intersection(a, array(0, 1, 4))) <= 2;
    constraint count(union(a, b)) <= 4;
    total <- sum(a, v => wa[v]) + sum(b, v => wb[v]);
    maximize total;
}
function output() {
    println(total.value);
}
//> out: 31
