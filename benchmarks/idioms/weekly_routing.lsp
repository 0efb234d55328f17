// Over a hundred short lists, two to a trip, under hundreds of side constraints.
use plane;
function model() {
    n = 240;
    trips = 60;
    d = plane.distances(n, 6);
    site[c in 0...n] = floor(c / 2);
    legs[0...2 * trips] <- list(n);
    constraint partition(legs);
    for [t in 0...trips] {
        local out <- legs[2 * t];
        local back <- legs[2 * t + 1];
        // A customer closes on one weekday, and a trip runs on one.
        for [c in 0...n : c % 5 == t % 5 && c % 3 == 0] {
            constraint !contains(out, c);
            constraint !contains(back, c);
        }
        if (t % 10 == 0) constraint out[0] == t + 1;
        if (t % 15 == 1) constraint count(back) == 1;
        constraint count(back) <= count(out);
        for [leg in {out, back}] {
            constraint sum(leg, c => 5 + 7 * c % 19) <= 50;
            constraint count(distinct(0...count(leg), i => site[leg[i]])) <= 3;
        }
        way[t] <- plane.lengthOf(out, d) + plane.lengthOf(back, d);
        constraint way[t] <= 330;
    }
    minimize sum[t in 0...trips](way[t]);
}
