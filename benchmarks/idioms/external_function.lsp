// An external function prices a list, using globals as scratch.
function waiting(order) {
    if (count(order) < n) return 1000000000;
    clock = 0;
    cost = 0;
    for [k in 0...n] {
        job = order[k];
        clock += 1 + 7 * job % 9 + (k > 0 && job % 4 != order[k - 1] % 4 ? 5 : 0);
        cost += (1 + job % 5) * clock;
    }
    return cost;
}
function model() {
    n = 40;
    queue <- list(n);
    constraint count(queue) == n;
    price <- intExternalFunction(waiting);
    price.context.lowerBound = 0;
    minimize call(price, queue);
}
