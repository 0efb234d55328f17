// Bin packing in which half of the bins are larger: `variant=sizes` counts the bins in use, and
// `variant=prices` charges more for the large ones.
use random;

function model() {
    if (n == nil) n = 200;
    local dice = random.create(4);
    weight[0...n] = dice.next(20, 100);
    local half = ceil(sum[i in 0...n](weight[i]) / 230);
    bins[0...2 * half] <- set(n);
    constraint partition(bins);
    for [k in 0...2 * half] {
        constraint sum(bins[k], i => weight[i]) <= (k < half ? 120 : 150);
        cost[k] <- (variant != "prices" ? 1 : k < half ? 10 : 13) * (count(bins[k]) > 0);
    }
    minimize sum[k in 0...2 * half](cost[k]);
}
