// Each parcel is picked up before it is delivered, by one van, within a load and a shift.
use plane;
function model() {
    n = 100;
    vans = 12;
    d = plane.distances(n, 3);
    change[c in 0...n] = (c % 2 == 0 ? 1 : -1) * (5 + floor(c / 2) * 7 % 19);
    routes[0...vans] <- list(n);
    constraint partition(routes);
    for [k in 0...vans] {
        local r <- routes[k];
        for [a in 0...n : a % 2 == 0] {
            constraint contains(r, a) == contains(r, a + 1);
            constraint indexOf(r, a) <= indexOf(r, a + 1);
        }
        local aboard <- array(0...count(r), (i, previous) => previous + change[r[i]]);
        constraint and(0...count(r), i => aboard[i] <= 60);
        way[k] <- plane.lengthOf(r, d);
        constraint way[k] <= 400;
    }
    minimize sum[k in 0...vans](way[k]);
}
