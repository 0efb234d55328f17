// Random points for the routing models. Point 0 is the depot, in the middle.
use random;

/* The rounded distances between n + 1 points. */
function distances(n, seed) {
    local dice = random.create(seed);
    local x[p in 0..n] = p == 0 ? 50 : dice.next(0, 100);
    local y[p in 0..n] = p == 0 ? 50 : dice.next(0, 100);
    local d[a in 0..n][b in 0..n] = round(sqrt(pow(x[a] - x[b], 2) + pow(y[a] - y[b], 2)));
    return d;
}

/* The length of a list of customers, in which customer c is point c + 1. */
function lengthOf(route, d) {
    local c <- count(route);
    local ends <- c > 0 ? d[0][route[0] + 1] + d[route[c - 1] + 1][0] : 0;
    return sum(1...c, i => d[route[i - 1] + 1][route[i] + 1]) + ends;
}
