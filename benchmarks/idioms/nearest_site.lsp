// Each point goes to the nearest of at most ten open sites.
use plane;
function model() {
    n = 200;
    d = plane.distances(n - 1, 11);
    x[0...n] <- bool();
    constraint sum[j in 0...n](x[j]) <= 10;
    minimize sum[i in 0...n](min[j in 0...n](x[j] ? d[i][j] : 1000));
}
