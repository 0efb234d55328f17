// A boolean for each task and slot, with a windowed sum for each slot.
function model() {
    n = 60;
    horizon = 150;
    takes[j in 0...n] = 1 + 7 * j % 9;
    release[j in 0...n] = j + 13 * j % 20;
    due[j in 0...n] = horizon - takes[j];
    x[j in 0...n][t in release[j]..due[j]] <- bool();
    for [j in 0...n] {
        constraint sum[t in release[j]..due[j]](x[j][t]) == 1;
        begin[j] <- sum[t in release[j]..due[j]](t * x[j][t]);
    }
    for [j in 0...n - 7] constraint begin[j] + takes[j] <= begin[j + 7];
    for [t in 0...horizon]
        constraint sum[j in 0...n][u in max(release[j], t - takes[j] + 1)..min(t, due[j])](x[j][u]) <= 3;
    minimize sum[j in 0...n]((1 + j % 4) * begin[j]);
}
