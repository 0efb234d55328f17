// !, &&, || and their function forms bind as a whole: a nested operand is no constraint of its own.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    gain = {8, 6, -5, -3, -4, 2};
    x[0...6] <- bool();
    constraint !(x[0] && x[1]);
    constraint or(x[2], x[3], x[4]);
    constraint !x[3] || x[1];
    constraint not(and(x[0], !x[4], x[5]));
    total <- sum[i in 0...6](gain[i] * x[i]);
    maximize total;
}
function output() {
    println(total.value);
    println[i in 0...6](x[i].value);
}
//> out: 6
//> out: 100011
