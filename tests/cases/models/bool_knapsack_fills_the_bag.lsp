// Bool decisions and weighted sums: the best load fills the bag exactly, and takes no item twice.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    weight = {6, 5, 4, 9, 7, 3, 8};
    worth = {14, 10, 9, 17, 14, 6, 17};
    x[i in 0...7] <- bool();
    constraint sum[i in 0...7](weight[i] * x[i]) <= 15;
    total <- sum[i in 0...7](worth[i] * x[i]);
    maximize total;
}
function output() {
    println(total.value);
    println[i in 0...7](x[i].value);
}
//> out: 33
//> out: 1110000
