// Under `cover`, several trucks may share a customer's demand.
use plane;
function model() {
    n = 40;
    trucks = 14;
    d = plane.distances(n, 4);
    need[c in 0...n] = 10 + 17 * c % 41;
    routes[0...trucks] <- list(n);
    amount[0...trucks][c in 0...n] <- float(0, need[c]);
    constraint cover(routes);
    for [c in 0...n]
        constraint sum[k in 0...trucks](amount[k][c] * contains(routes[k], c)) >= need[c];
    for [k in 0...trucks] constraint sum(routes[k], c => amount[k][c]) <= 100;
    minimize sum[k in 0...trucks](plane.lengthOf(routes[k], d));
}
