// A map indexed by a decision is a look-up from 0, whether it holds constants or expressions.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    price = {7, -2, 11, 4, 9};
    i <- int(0, 4);
    j <- int(0, 2);
    y <- int(0, 3);
    stock[0] <- y + 1;
    stock[1] <- 8 - 3 * y;
    stock[2] <- y * y;
    constraint i + j <= 3;
    total <- price[i] + stock[j] - at(price, y);
    maximize total;
}
function output() {
    println(i.value, " ", j.value, " ", y.value, " ", total.value);
}
//> out: 2 1 1 18
