// Each loop of customers is served from the depot that is cheapest to insert into it.
use plane;
function model() {
    n = 50;
    depots = 5;
    trucks = 8;
    all = plane.distances(n + depots, 7);
    d[a in 0...n][b in 0...n] = all[a][b];
    e[h in 0...depots][c in 0...n] = all[n + h][c];
    routes[0...trucks] <- list(n);
    constraint partition(routes);
    for [k in 0...trucks] {
        local r <- routes[k];
        local c <- count(r);
        constraint sum(r, j => 5 + 7 * j % 19) <= 110;
        local detour <- min[h in 0...depots](min(0...c,
                i => e[h][r[i]] + e[h][r[(i + 1) % c]] - d[r[i]][r[(i + 1) % c]]));
        way[k] <- c > 0 ? sum(0...c, i => d[r[i]][r[(i + 1) % c]]) + detour : 0;
    }
    minimize sum[k in 0...trucks](way[k]);
}
