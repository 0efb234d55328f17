// Comparisons are 0/1 terms, true exactly when they hold (< and > are strict); iif and ?: take one branch.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    a <- int(0, 6);
    b <- int(0, 6);
    rush <- bool();
    score <- 16 * (a < b) + 9 * (a > 2) + 7 * (b <= 4) + 5 * (a == b) + 3 * (a != 3) + 6 * (a + b >= 7);
    cost <- a > 1 ? (a > 4 ? 9 : a + iif(rush, 4, 2 * b)) : 7;
    maximize score - cost;
}
function output() {
    println(a.value, " ", b.value, " ", rush.value);
    println(score.value, " ", cost.value);
}
//> out: 3 4 1
//> out: 38 7
