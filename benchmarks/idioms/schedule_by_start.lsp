// A project with int starts, and a sum of the running tasks for each instant.
function model() {
    n = 30;
    horizon = 160;
    takes[j in 0...n] = 1 + 7 * j % 9;
    arc[i in 0...n][j in 0...n] = j == i + 2 + i % 5 || j == i + 9;
    begin[j in 0...n] <- int(0, horizon - takes[j]);
    for [j in 0...n] constraint begin[j] >= max[i in 0...n](arc[i][j] * (begin[i] + takes[i]));
    for [r in 1..2][t in 0...horizon]
        constraint sum[j in 0...n]((j * r + r) % 7 * (begin[j] <= t && t < begin[j] + takes[j])) <= 10;
    minimize max[j in 0...n](begin[j] + takes[j]);
}
