// k-means: each lambda sees the centre as it is at that moment, though the next pass overwrites the same global.
//> args: lsIterationLimit=300000
//> engines: auto local
function model() {
    point = {{1, 2}, {2.5, 1}, {8, 9}, {7, 6.5}, {0, 4}, {5, 5}};
    group[1..2] <- set(6);
    constraint partition[g in 1..2](group[g]);
    for [g in 1..2] {
        local members <- group[g];
        centre[axis in 0..1] <- count(members) == 0 ? 0 : sum(members, p => point[p][axis]) / count(members);
        scatter[g] <- sum[axis in 0..1](sum(members, p => pow(point[p][axis] - centre[axis], 2)));
    }
    inertia <- scatter[1] + scatter[2];
    minimize inertia;
}
function output() {
    println(round(100 * inertia.value) / 100);
}
//> out: 20.67
