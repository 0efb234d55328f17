// find gives the first collection that holds a value, and -1 when none does.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    s[0...3] <- set(3);
    groups <- array(s[0], s[1], s[2]);
    home[v in 0...3] <- find(groups, v);
    constraint contains(s[2], 0) && contains(s[1], 0);
    total <- 5 * home[0] - 4 * home[1] + 3 * home[2] + sum[k in 0...3](count(s[k]));
    maximize total;
}
function output() {
    println(total.value);
    println(home[0].value, " ", home[1].value, " ", home[2].value);
}
//> out: 18
//> out: 1 -1 2
