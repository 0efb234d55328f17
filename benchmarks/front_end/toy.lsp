// A knapsack small enough to be proved at once.
function model() {
    weights = {10, 60, 30, 40, 30, 20, 20, 2};
    values = {1, 10, 15, 40, 60, 90, 100, 15};
    take[i in 0...8] <- bool();
    constraint sum[i in 0...8](weights[i] * take[i]) <= 102;
    profit <- sum[i in 0...8](values[i] * take[i]);
    maximize profit;
}

function output() {
    println(profit.value);
}
