// Facility location in which each site can serve only so much demand.
use random;

function model() {
    if (n == nil) n = 150;
    local sites = ceil(n / 5);
    local dice = random.create(6);
    local x[0...sites + n] = dice.next(0, 1000);
    local y[0...sites + n] = dice.next(0, 1000);
    d[s in 0...sites][c in 0...n] = round(sqrt(pow(x[s] - x[sites + c], 2) + pow(y[s] - y[sites + c], 2)));
    demand[0...n] = dice.next(5, 35);
    rent[0...sites] = dice.next(1000, 2000);

    clients[0...sites] <- set(n);
    constraint partition(clients);
    for [s in 0...sites] {
        constraint sum(clients[s], c => demand[c]) <= 300;
        cost[s] <- rent[s] * (count(clients[s]) > 0) + sum(clients[s], c => d[s][c]);
    }
    minimize sum[s in 0...sites](cost[s]);
}
