// xor is true for any odd number of true operands, not only for exactly one.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    w = {5, 3, 6, 2, 4, 7};
    x[0...6] <- bool();
    constraint xor(x[0], x[1], x[2], x[3]);
    constraint !xor(x[3], x[4], x[5]);
    total <- sum[i in 0...6](w[i] * x[i]);
    maximize total;
}
function output() {
    println(total.value);
    println[i in 0...6](x[i].value);
}
//> out: 25
//> out: 111011
