// hull spans the gap between intervals; an optional interval may be absent, with count 0 and a guarded end.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    a <- interval(0, 3);
    b <- interval(5, 8);
    extra[0...2] <- optionalInterval(0, 3);
    constraint length(a) == 2;
    constraint length(b) == 1;
    span <- length(hull(a, b));
    constraint count(extra[0]) + count(extra[1]) <= 2;
    gain[k in 0...2] <- presence(extra[k]) ? (4 - 3 * k) * length(extra[k]) - end(extra[k]) - 1 : 0;
    maximize gain[0] + gain[1] - span;
}
function output() {
    println(span.value, " ", gain[0].value, " ", gain[1].value);
    println(extra[0].value.isVoid(), " ", extra[1].value.isVoid());
}
//> out: 5 5 0
//> out: 0 1
