// Soft pairs: golfers play in groups each week, and no two should meet twice.
function model() {
    groups = 8;
    size = 4;
    weeks = 7;
    n = groups * size;
    x[0...weeks][0...groups][0...n] <- bool();
    for [w in 0...weeks] {
        for [p in 0...n] constraint sum[g in 0...groups](x[w][g][p]) == 1;
        for [g in 0...groups] constraint sum[p in 0...n](x[w][g][p]) == size;
    }
    minimize sum[a in 0...n][b in a + 1...n](
            max(0, sum[w in 0...weeks][g in 0...groups](x[w][g][a] && x[w][g][b]) - 1));
}
