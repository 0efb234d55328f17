// Routes share out the clients; an unused one costs nothing, and its guarded look-ups forbid nothing.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    depot = {4, 6, 5, 3};
    d = {{0, 2, 7, 6}, {5, 0, 3, 8}, {6, 4, 0, 2}, {5, 9, 4, 0}};
    routes[0...2] <- list(4);
    constraint partition(routes);
    for [k in 0...2] {
        local r <- routes[k];
        local n <- count(r);
        cost[k] <- sum(1..n - 1, i => d[r[i - 1]][r[i]]) + (n > 0 ? depot[r[0]] + depot[r[n - 1]] : 0);
    }
    total <- cost[0] + cost[1];
    minimize total;
}
function output() {
    println(total.value, " ", min(routes[0].value.count(), routes[1].value.count()));
}
//> out: 14 0
