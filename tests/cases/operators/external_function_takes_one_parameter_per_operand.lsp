// In a .lsp file an external function gets one plain value per operand, and may branch and loop on them.
//> args: lsIterationLimit=20000
//> engines: auto local
function score(a, b) {
    local total = 0;
    for [k in 1..a] {
        if (k % 3 == b % 3) total += k;
        else total -= b;
    }
    return total;
}
function model() {
    x <- int(0, 10);
    y <- int(1, 6);
    f <- intExternalFunction(score);
    result <- call(f, x, y);
    maximize result;
}
function output() {
    println(x.value, " ", y.value, " ", result.value);
}
//> out: 10 1 16
