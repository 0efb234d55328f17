// With a load below its least, the second term of the cost falls without end.
function model() {
    held[0...n] <- set(10 * n);
    constraint partition(held);
    for [k in 0...n] {
        load[k] <- count(held[k]);
        constraint load[k] >= 8;
    }
    minimize sum[k in 0...n](sum(held[k], i => 5 * dist(i % n, k)))
            + sum[k in 0...n]((load[k] - 8) * pow(2, 8 * dist(load[k], load[(k + 1) % n])));
}
