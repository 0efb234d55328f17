// An initial value outside a decision's domain is refused, not clamped or ignored.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    x <- int(2, 6);
    maximize x;
}
function param() {
    x.value = 6;
    println("bound accepted");
    x.value = 7; //> fails here
}
function output() {
    println("solved");
}
//> out: bound accepted
