// An interval excludes its end, its length is free until constrained, and t < u lets the two touch.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    t <- interval(1, 9);
    u <- interval(1, 9);
    constraint length(u) == 3;
    constraint t < u;
    constraint contains(t, 2);
    constraint !contains(u, 8);
    opens <- start(t);
    closes <- end(t);
    follows <- start(u);
    maximize length(t);
}
function output() {
    println(opens.value, " ", closes.value, " ", follows.value, " ", u.value.getEnd());
}
//> out: 1 5 5 8
