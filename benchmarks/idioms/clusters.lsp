// k-means: each set's centre is an expression that its own lambda reads.
use random;
function model() {
    n = 400;
    k = 8;
    local dice = random.create(8);
    x[p in 0...n][axis in 0...3] = 10 * (floor(p % k / pow(2, axis)) % 2) + dice.nextNormal(0, 1);
    groups[0...k] <- set(n);
    constraint partition(groups);
    for [g in 0...k][axis in 0...3] {
        local s <- groups[g];
        local middle <- count(s) == 0 ? 0 : sum(s, p => x[p][axis]) / count(s);
        spread[g][axis] <- sum(s, p => pow(x[p][axis] - middle, 2));
    }
    minimize sum[g in 0...k][axis in 0...3](spread[g][axis]);
}
