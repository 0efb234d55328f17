// Families on 100 days, with a boolean for each family and day, and a warm start.
function model() {
    size[f in 0...n] = 2 + f * f % 7;
    visits[0...n][0...100] <- bool();
    for [f in 0...n] constraint sum[d in 0...100](visits[f][d]) == 1;
    for [d in 0...100] {
        load[d] <- sum[f in 0...n](size[f] * visits[f][d]);
        constraint load[d] >= n / 40;
        constraint load[d] <= 3 * n / 50;
    }
    minimize sum[f in 0...n][d in 0...100]((37 * f + (11 + f % 13) * d) % 101 * visits[f][d])
            + sum[d in 1...100](pow(load[d] - load[d - 1], 2));
}

function param() {
    for [f in 0...n][d in 0...100] visits[f][d].value = d == f % 100;
}
