// A permutation flow shop, as one recursive array for each machine.
use random;
function model() {
    n = 50;
    machines = 10;
    local dice = random.create(9);
    takes[0...machines][0...n] = dice.next(1, 100);
    order <- list(n);
    constraint count(order) == n;
    done[0] <- array(0...n, (i, previous) => previous + takes[0][order[i]]);
    for [m in 1...machines]
        done[m] <- array(0...n, (i, previous) => max(previous, done[m - 1][i]) + takes[m][order[i]]);
    minimize done[machines - 1][n - 1];
}
