// partition puts every value in exactly one set, even a value that costs and one that pays twice.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    size = {7, 5, 4, -3, 6};
    bins[0...2] <- set(5);
    constraint partition(bins);
    load[k in 0...2] <- sum(bins[k], v => size[v]);
    heaviest <- max(load[0], load[1]);
    minimize heaviest;
}
function output() {
    println(heaviest.value, " ", load[0].value + load[1].value);
}
//> out: 10 19
