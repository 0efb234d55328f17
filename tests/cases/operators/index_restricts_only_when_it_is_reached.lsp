// A bad index rules a solution out, but not from an untaken branch or from an expression that nothing uses.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    w = {4, 1, 6};
    guarded <- int(-3, 6);
    bare <- int(-3, 6);
    unused <- w[guarded];
    first <- (guarded >= 0 && guarded < 3 ? w[guarded] : 5) - guarded;
    second <- w[bare] + 4 * bare;
    minimize first + second;
}
function output() {
    println(guarded.value, " ", bare.value, " ", unused.isUndefined());
}
//> out: 6 0 1
