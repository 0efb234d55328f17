// Towns in rows of five go through one hub for each row. Only the middle of a row costs 6.
function model() {
    local place[i in 0...5 * n] = 100 * floor(i / 5) + i % 5;
    local gap[i in 0...5 * n][j in 0...5 * n] = dist(place[i], place[j]);
    hub[0...5 * n] <- int(0, 5 * n - 1);
    for [i in 0...5 * n] constraint hub[hub[i]] == hub[i];
    constraint sum[i in 0...5 * n](hub[i] == i) == n;
    minimize sum[i in 0...5 * n](gap[i][hub[i]]);
}
