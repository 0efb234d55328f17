// A product just below 2^62 stays exact, where a double cannot tell its neighbours apart.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    m = 2147483640;
    x <- int(m - 7, m + 7);
    y <- int(m - 7, m + 7);
    area <- x * y;
    constraint x + y == 2 * m;
    constraint area <= m * m - 30;
    minimize dist(x, y);
}
function output() {
    println(dist(x.value, y.value), " ", area.value);
}
//> out: 12 4611685984067649564
