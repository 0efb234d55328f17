// Parties choose a day. A table prices each day's crowd, whose range far exceeds the table.
function model() {
    parties = 1000;
    days = 20;
    size[p in 0...parties] = 2 + 7 * p % 5;
    table[a in 0..300][b in 0..175] = max(0, a - 125) / 400 * pow(a, 0.5 + min(b, 60) / 50);
    x[0...parties][1..days] <- bool();
    for [p in 0...parties] constraint sum[k in 1..days](x[p][k]) == 1;
    crowd[k in 1..days] <- sum[p in 0...parties](size[p] * x[p][k]);
    for [k in 1..days] constraint crowd[k] >= 125 && crowd[k] <= 300;
    regret <- sum[p in 0...parties][k in 1..days](10 * abs(k - 1 - p * p % days) * x[p][k]);
    minimize regret + sum[k in 2..days](table[crowd[k]][abs(crowd[k] - crowd[k - 1])]);
}
