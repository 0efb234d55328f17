// In a .lsp file a list gives -1 beyond its end, and that is a valid value.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    p <- list(4);
    constraint count(p) >= 1;
    total <- 3 * p[2] + p[0] - count(p);
    minimize total;
}
function output() {
    println(p.value.count(), " ", total.value);
}
//> out: 2 -5
