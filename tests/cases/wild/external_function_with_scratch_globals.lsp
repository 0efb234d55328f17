// An external function gets the list as a plain collection, copes with a short one, and uses globals as scratch.
//> args: lsIterationLimit=20000
//> engines: auto local
use ls;
function switches(order) {
    if (count(order) < 5) return round(pow(10, 4));
    last = -1;
    clock = 0;
    cost = 0;
    for [k in 0..4] {
        job = order[k];
        if (not(colour[job] == last)) clock += 3;
        clock += 1;
        cost += urgency[job] * clock;
        last = colour[job];
    }
    return cost;
}
function model() {
    colour = {0, 1, 0, 2, 1};
    urgency = {2, 5, 1, 6, 3};
    queue <- list(5);
    constraint count(queue) == 5;
    constraint indexOf(queue, 2) < indexOf(queue, 4);
    price <- intExternalFunction(switches);
    price.context.lowerBound = 0;
    waiting <- call(price, queue);
    minimize waiting;
}
function output() {
    println(waiting.isUndefined() ? "undefined" : waiting.value);
}
//> out: 152
