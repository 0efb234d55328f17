// A quadratic assignment on a grid. With `variant=spare` the list lacks one of the places, and with
// `variant=idle` a facility without flows takes that place: it is the same problem.
use random;

function model() {
    if (side == nil) side = 6;
    local places = side * side;
    local n = places - 1;
    local dice = random.create(7);
    flow[0...n][0...n] = max(0, dice.next(-10, 10));
    d[a in 0...places][b in 0...places] = abs(a % side - b % side) + abs(floor(a / side) - floor(b / side));
    place <- list(places);
    constraint count(place) == (variant == "idle" ? places : n);
    minimize sum[i in 0...n][j in 0...n](flow[i][j] * d[place[i]][place[j]]);
}
