// Euclidean distances stay doubles in a look-up, both in a constraint and in the objective.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    px = {0, 3, 4, 2, 2};
    py = {0, 1, 1, 6, 5};
    d[a in 0...5][b in 0...5] = sqrt(pow(px[a] - px[b], 2) + pow(py[a] - py[b], 2));
    p <- list(5);
    constraint count(p) == 5;
    constraint p[0] < p[4];
    constraint and(1...5, i => d[p[i - 1]][p[i]] <= 4.4);
    total <- sum(1...5, i => d[p[i - 1]][p[i]]);
    minimize total;
}
function output() {
    println(round(100 * total.value));
    println[v in p.value](v);
}
//> out: 1025
//> out: 02143
