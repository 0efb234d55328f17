// indexOf gives the position from 0, and -1 for a value that the list does not hold.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    p <- list(4);
    place[v in 0...4] <- indexOf(p, v);
    constraint count(p) >= 3;
    constraint place[3] < place[1];
    total <- 5 * place[0] + 3 * place[1] - 2 * place[2] + place[3];
    minimize total;
}
function output() {
    println(total.value);
    println[v in 0...4](place[v].value, " ");
}
//> out: -6
//> out: -1 1 2 0
