// Pairs share a list and keep their order (both positions are -1 elsewhere); `and` over an empty list holds.
//> args: lsIterationLimit=300000
//> engines: auto local
function model() {
    spot = {3, 9, 5, 12};
    change = {4, -4, 3, -3};
    trips[t in 0...2] <- list(4);
    constraint partition[t in 0...2](trips[t]);
    for [t in 0...2] {
        local r <- trips[t];
        local size <- count(r);
        for [first in {0, 2}] {
            constraint contains(r, first) == contains(r, first + 1);
            constraint indexOf(r, first) <= indexOf(r, first + 1);
        }
        aboard[t] <- array(0...size, (k, before) => before + change[r[k]]);
        constraint and(0...size, k => aboard[t][k] <= 6);
        way[t] <- size > 0 ? spot[r[0]] + spot[r[size - 1]] + sum(1...size, k => abs(spot[r[k]] - spot[r[k - 1]])) : 0;
    }
    total <- way[0] + way[1];
    minimize total;
}
function output() {
    println(total.value, " ", (count(trips[0].value) > 0) + (trips[1].value.count() > 0));
}
//> out: 32 1
