// Routes written without lambdas: past its end a list gives -1, and adding 1 turns that into depot 0.
//> args: lsIterationLimit=300000
//> engines: auto local
function model() {
    road = {{0, 4, 6, 3, 8}, {5, 0, 2, 7, 6}, {6, 3, 0, 9, 2}, {2, 8, 7, 0, 5}, {7, 6, 4, 4, 0}};
    mass = {0, 3, 4, 5, 2};
    tour[1..2] <- list(4);
    constraint partition[t in 1..2](tour[t]);
    node[t in 1..2][0] = 0;
    node[t in 1..2][5] = 0;
    node[t in 1..2][k in 1..4] <- 1 + tour[t][k - 1];
    for [t in 1..2] constraint sum[k in 1..4](mass[node[t][k]]) <= 8;
    total <- sum[t in 1..2][k in 1..5](road[node[t][k - 1]][node[t][k]]);
    minimize total;
}
function output() {
    println(total.value, " ", tour[1].value.count() + tour[2].value.count());
}
//> out: 26 4
