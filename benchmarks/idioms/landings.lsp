// A sequence with timing: each aircraft's wished time is an int decision that the list reads.
function model() {
    n = 50;
    earliest[p in 0...n] = 11 * p + 37 * p % 40;
    target[p in 0...n] = earliest[p] + 30;
    latest[p in 0...n] = target[p] + 120;
    gap[a in 0...n][b in 0...n] = a % 3 == b % 3 ? 4 : 13;
    order <- list(n);
    constraint count(order) == n;
    wish[p in 0...n] <- int(earliest[p], target[p]);
    lands <- array(0...n, (i, previous) =>
            max(wish[order[i]], i > 0 ? previous + gap[order[i - 1]][order[i]] : 0));
    for [i in 0...n] constraint lands[i] <= latest[order[i]];
    minimize sum[i in 0...n](dist(lands[i], target[order[i]]));
}
