// Sets as stations: a task's station is found by a weighted sum, and compared for precedence.
function model() {
    n = 100;
    most = 45;
    takes[t in 0...n] = 10 + 37 * t % 53;
    stations[0...most] <- set(n);
    constraint partition(stations);
    for [k in 0...most] constraint sum(stations[k], t => takes[t]) <= 150;
    at_[t in 0...n] <- sum[k in 0...most](k * contains(stations[k], t));
    for [t in 0...n][later in {t + 3 + 5 * t % 11, t + 17} : later < n]
        constraint at_[t] <= at_[later];
    minimize sum[k in 0...most](count(stations[k]) > 0);
}
