// Time windows as a recursive array: lateness first, then vans, then distance.
use plane;
function model() {
    n = 100;
    vans = 25;
    d = plane.distances(n, 2);
    opens[c in 0...n] = d[0][c + 1] + 37 * c % 400;
    shuts[c in 0...n] = opens[c] + 60;
    routes[0...vans] <- list(n);
    constraint partition(routes);
    for [k in 0...vans] {
        local r <- routes[k];
        local c <- count(r);
        constraint sum(r, j => 5 + 7 * j % 19) <= 200;
        local leaves <- array(0...c, (i, previous) =>
                10 + max(opens[r[i]], i == 0 ? d[0][r[0] + 1] : previous + d[r[i - 1] + 1][r[i] + 1]));
        late[k] <- sum(0...c, i => max(0, leaves[i] - 10 - shuts[r[i]]));
    }
    minimize sum[k in 0...vans](late[k]);
    minimize sum[k in 0...vans](count(routes[k]) > 0);
    minimize round(100 * sum[k in 0...vans](plane.lengthOf(routes[k], d))) / 100;
}
