// A quadratic assignment, unrolled with its zeros.
use plane;
function model() {
    n = 50;
    d = plane.distances(n - 1, 10);
    flow[a in 0...n][b in 0...n] = max(0, (7 * a * a + 13 * b + a * b) % 23 - 12);
    place <- list(n);
    constraint count(place) == n;
    minimize sum[a in 0...n][b in 0...n](flow[a][b] * d[place[a]][place[b]]);
}
