// A list may hold any number of values, none included, and its order is free.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    gain = {5, -4, 7, -1};
    loss = {3, 1, 2};
    p <- list(4);
    q <- list(3);
    total <- sum(0...count(p), i => (4 - i) * gain[p[i]]) - sum(q, v => loss[v]);
    maximize total;
}
function output() {
    println(total.value, " ", p.value.count(), " ", q.value.count());
    println[v in p.value](v);
}
//> out: 43 2 0
//> out: 20
