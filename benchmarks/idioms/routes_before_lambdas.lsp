// Routes unrolled by position: past its end a list gives -1, which becomes the depot.
use plane;
function model() {
    n = 60;
    trucks = 8;
    d = plane.distances(n, 1);
    demand[p in 0..n] = p == 0 ? 0 : 5 + 7 * p % 19;
    routes[1..trucks] <- list(n);
    constraint partition[k in 1..trucks](routes[k]);
    for [k in 1..trucks] {
        local stop[i in 0..n - 1] <- routes[k][i] + 1;
        constraint sum[i in 0..n - 1](demand[stop[i]]) <= 125;
        way[k] <- d[0][stop[0]] + sum[i in 1..n - 1](d[stop[i - 1]][stop[i]]) + d[stop[n - 1]][0];
    }
    minimize sum[k in 1..trucks](way[k]);
}
