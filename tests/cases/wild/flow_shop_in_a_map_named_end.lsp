// A flow shop of chained recursive arrays, kept in a map whose name later became an operator.
//> args: lsIterationLimit=300000
//> engines: auto local
function model() {
    work = {{4, 9, 2, 7, 5}, {8, 3, 6, 2, 7}, {3, 5, 9, 6, 1}};
    order <- list(5);
    constraint count(order) == 5;
    end[0] <- array(0..4, (k, before) => before + work[0][order[k]]);
    for [stage in 1..2]
        end[stage] <- array(0..4, (k, before) => work[stage][order[k]] + max(end[stage - 1][k], before));
    finish <- end[2][4];
    minimize finish;
}
function output() {
    println(finish.value, " ", end[0].value[4]);
}
//> out: 35 27
