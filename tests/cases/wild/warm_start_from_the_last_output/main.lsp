// A start is read inside try, from a file that may be missing; it sets only the ones, and here it is infeasible.
//> args: lsIterationLimit=300000
//> engines: auto local
use io;
function input() {
    far = {{4, 7, 2}, {3, 9, 6}, {8, 1, 2}, {5, 6, 3}};
    seat[guest in 0..3][1..3] <- bool();
}
function model() {
    for [guest in 0..3] constraint sum[room in 1..3](seat[guest][room]) == 1;
    constraint sum[guest in 0..3](seat[guest][3]) <= 1;
    walk <- sum[guest in 0..3][room in 1..3](far[guest][room - 1] * seat[guest][room]);
    minimize walk;
}
function startFrom(path) {
    try {
        saved = io.openRead(path);
        for [guest in 0..3] seat[guest][saved.readInt()].value = true;
        println("started from ", path);
    } catch (saved) {
        println("no ", path);
    }
}
function param() {
    startFrom("best.out");
    startFrom("last.out");
}
function output() {
    println("walk " + walk.value);
}
//> out: no best.out
//> out: started from last.out
//> out: walk 11
