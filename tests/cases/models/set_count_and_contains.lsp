// A set decision with count, contains and a lambda that receives the elements, not their positions.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    worth = {5, -3, 8, 3, 9, 12, 9};
    s <- set(7);
    constraint count(s) <= 3;
    constraint !contains(s, 5) || contains(s, 1);
    constraint contains(s, 2) + contains(s, 6) <= 1;
    total <- sum(s, v => worth[v]) + 2 * contains(s, 1);
    maximize total;
}
function output() {
    println(total.value, " ", s.value.count());
    println[v in 0...7](s.value.contains(v));
}
//> out: 23 3
//> out: 1000101
