// No `partition`: some customers must be in exactly one route, and the others are optional.
use plane;
function model() {
    n = 80;
    trucks = 6;
    d = plane.distances(n, 5);
    routes[0...trucks] <- list(n);
    for [c in 0...n] {
        visits[c] <- sum[k in 0...trucks](contains(routes[k], c));
        if (c % 4 == 0) constraint visits[c] <= 1;
        else constraint visits[c] == 1;
    }
    for [k in 0...trucks] constraint sum(routes[k], c => 5 + 7 * c % 19) <= 180;
    missed <- sum[c in 0...n : c % 4 == 0](15 * (1 - visits[c]));
    minimize sum[k in 0...trucks](plane.lengthOf(routes[k], d)) + missed;
}
