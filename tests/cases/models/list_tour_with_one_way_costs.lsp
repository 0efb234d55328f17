// A full list is a permutation; an asymmetric matrix makes the direction of each leg count.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    d = {{0, 9, 3, 8, 6}, {4, 0, 9, 7, 2}, {9, 8, 0, 2, 7}, {7, 3, 9, 0, 1}, {5, 8, 6, 9, 0}};
    tour <- list(5);
    constraint count(tour) == 5;
    constraint tour[0] == 0;
    total <- sum(1..4, i => d[tour[i - 1]][tour[i]]) + d[tour[4]][tour[0]];
    minimize total;
}
function output() {
    println(total.value);
    println[c in tour.value](c);
}
//> out: 15
//> out: 02314
