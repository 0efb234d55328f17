// A three-way assignment, with a float slack that marks each job left out and comes first.
function model() {
    n = 25;
    x[0...n][0...n][0...n] <- bool();
    slack[0...n] <- float(0, 1);
    for [a in 0...n] {
        constraint sum[b in 0...n][c in 0...n](x[a][b][c]) == 1 - slack[a];
        constraint sum[b in 0...n][c in 0...n](x[b][a][c]) <= 1;
        constraint sum[b in 0...n][c in 0...n](x[b][c][a]) <= 1;
    }
    minimize sum[a in 0...n](slack[a]);
    minimize sum[a in 0...n][b in 0...n][c in 0...n]((31 * a * b + 17 * b * c + 7 * c * a + a + 5) % 101 * x[a][b][c]);
}
