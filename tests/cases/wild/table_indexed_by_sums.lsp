// One-hot rows, weighted sums, and a table indexed by a sum and a difference; sums can run past the table, which is then infeasible.
//> args: lsIterationLimit=300000
//> engines: auto local
function penalty(people) {
    return 4 * max(0, people - 7, 4 - people);
}
function model() {
    party = {2, 5, 3, 4, 2};
    dislike = {{0, 3, 8}, {1, 0, 6}, {0, 7, 2}, {0, 2, 9}, {4, 0, 5}};
    for [a in 0..8][b in 0..8] staff[a][b] = (a * a + 3 * a * b) % 11 / 2;
    goes[p in 0..4][1..3] <- bool();
    for [p in 0..4] constraint sum[night in 1..3](goes[p][night]) == 1;
    crowd[night in 1..3] <- sum[p in 0..4](goes[p][night] * party[p]);
    crowd[4] <- crowd[3];
    bill <- sum[p in 0..4][night in 1..3](goes[p][night] * dislike[p][night - 1])
        + sum[night in 1..3](staff[crowd[night]][abs(crowd[night] - crowd[night + 1])] + penalty(crowd[night]));
    minimize bill;
}
function output() {
    println(bill.value);
}
//> out: 12.5
