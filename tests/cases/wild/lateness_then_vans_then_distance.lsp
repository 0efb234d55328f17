// Time windows as a recursive array, with lateness as the first objective and a 1-based fleet of which one van may stay idle.
//> args: lsIterationLimit=300000
//> engines: auto local
function model() {
    px = {2, 7, -4, -1};  py = {5, 1, 3, -6};
    ready = {0, 9, 4, 0};  due = {21, 12, 9, 19};
    home[a in 0..3] = sqrt(pow(px[a], 2) + pow(py[a], 2));
    leg[a in 0..3][b in 0..3] = a == b ? 0 : sqrt(pow(px[a] - px[b], 2) + pow(py[a] - py[b], 2));
    round_[1..3] <- list(4);
    constraint partition[van in 1..3](round_[van]);
    for [van in 1..3] {
        local r <- round_[van];
        local size <- count(r);
        busy[van] <- size > 0;
        leave[van] <- array(0..size-1, (k, before) =>
            1 + max(ready[r[k]], k == 0 ? home[r[0]] : before + leg[r[k-1]][r[k]]));
        delay[van] <- sum(0..size-1, k => max(0, leave[van][k] - due[r[k]]));
        driven[van] <- (busy[van] ? home[r[0]] + home[r[size-1]] : 0) + sum(1..size-1, k => leg[r[k-1]][r[k]]);
    }
    allDelay <- sum[van in 1..3](delay[van]);
    vans <- sum[van in 1..3](busy[van]);
    km <- round(100 * sum[van in 1..3](driven[van])) / 100;
    minimize allDelay;
    minimize vans;
    minimize km;
}
function output() {
    println(allDelay.value, " ", vans.value, " ", km.value);
}
//> out: 0 2 39.43
