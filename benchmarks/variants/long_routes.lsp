// Time windows over a long day, so that a few trucks each make dozens of stops.
// `variant=unrolled` writes the times and the arcs out place by place.
use random;

function input() {
    if (n == nil) n = 200;
    if (seed == nil) seed = 1;
    local dice = random.create(seed);
    local x[p in 0..n] = p == 0 ? 700 : dice.next(0, 1400);
    local y[p in 0..n] = p == 0 ? 700 : dice.next(0, 1400);
    d[a in 0..n][b in 0..n] = round(sqrt(pow(x[a] - x[b], 2) + pow(y[a] - y[b], 2)));
    day = 25000;
    for [c in 0...n] {
        local middle = dice.next(d[0][c + 1], day - d[c + 1][0] - 100);
        local reach = c % 4 == 0 ? day : dice.next(300, 1200);
        opens[c] = max(0, middle - reach);
        closes[c] = min(middle + reach, day - d[c + 1][0] - 100);
    }
    opensAt[p in 0..n] = p == 0 ? 0 : opens[p - 1];
    closesAt[p in 0..n] = p == 0 ? day : closes[p - 1];
}

function model() {
    routes[0...25] <- list(n);
    constraint partition(routes);
    for [k in 0...25] {
        local r <- routes[k];
        local stops <- count(r);
        if (variant == "unrolled") {
            constraint stops < 70;
            local at[i in 0...70] <- r[i] + 1;
            local start <- 0;
            for [i in 0...70] {
                local driven <- i == 0 ? d[0][at[0]] : 100 + d[at[i - 1]][at[i]];
                start <- max(opensAt[at[i]], start + driven);
                constraint i >= stops || start <= closesAt[at[i]];
            }
            way[k] <- d[0][at[0]] + sum[i in 1...70](d[at[i - 1]][at[i]]);
            continue;
        }
        local starts <- array(0...stops, (i, before) => max(opens[r[i]],
                i == 0 ? d[0][r[0] + 1] : before + 100 + d[r[i - 1] + 1][r[i] + 1]));
        constraint and(0...stops, i => starts[i] <= closes[r[i]]);
        local ends <- stops > 0 ? d[0][r[0] + 1] + d[r[stops - 1] + 1][0] : 0;
        way[k] <- sum(1...stops, i => d[r[i - 1] + 1][r[i] + 1]) + ends;
    }
    minimize sum[k in 0...25](way[k]);
}
