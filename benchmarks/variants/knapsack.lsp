// A knapsack with a limit on the volume as well as on the weight.
use random;

function model() {
    if (n == nil) n = 1000;
    local dice = random.create(5);
    weight[0...n] = dice.next(1, 1000);
    volume[0...n] = dice.next(1, 1000);
    worth[i in 0...n] = floor((weight[i] + volume[i]) / 2) + dice.next(1, 500);
    taken[0...n] <- bool();
    constraint sum[i in 0...n](weight[i] * taken[i]) <= 125 * n;
    constraint sum[i in 0...n](volume[i] * taken[i]) <= 125 * n;
    maximize sum[i in 0...n](worth[i] * taken[i]);
}
