// The first argument of stepArray holds where each stretch ends, not its length or its start.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    tariff <- stepArray({10, 30, 60, 100}, {9, 7, 2, 8});
    slot <- int(1, 9);
    cost <- 10 * tariff[10 * slot + 5] - slot;
    minimize cost;
}
function output() {
    println(slot.value, " ", cost.value);
}
//> out: 5 15
