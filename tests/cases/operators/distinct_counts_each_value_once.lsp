// distinct gives the set of different values, of an array or of a lambda over a collection.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    colour = {7, 3, 7, 5, 3, 7};
    worth = {4, 6, 3, 8, 1, 2};
    s <- set(6);
    x[0...3] <- int(0, 3);
    colours <- count(distinct(s, v => colour[v]));
    levels <- count(distinct(array(x[0], x[1], x[2])));
    constraint colours <= 2;
    constraint levels == 2;
    total <- sum(s, v => worth[v]) + 3 * x[0] + 2 * x[1] + x[2];
    maximize total;
}
function output() {
    println(total.value, " ", s.value.count(), " ", x[0].value, x[1].value, x[2].value);
}
//> out: 34 4 332
