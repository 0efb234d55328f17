// Each day needs two people on duty. The spread of their totals can be 0, with no wish broken.
function model() {
    role[0...n][0...n] <- int(0, 3);
    for [d in 0...n][r in 1..3] constraint sum[p in 0...n](role[p][d] == r) >= 2;
    duties[p in 0...n] <- sum[d in 0...n](role[p][d] == 3);
    broken <- sum[p in 0...n][d in 0...n : (p + 2 * d) % 3 == 0](role[p][d] != 0);
    minimize 20 * (max[x in duties](x) - min[x in duties](x)) + broken;
}
