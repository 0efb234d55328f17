// Decisions may be linked again to constants or formulas; the old ones stay unused, and every entry has a .value.
//> args: lsIterationLimit=300000
//> engines: auto local
function model() {
    gain = {8, 5, 9, 4, 7};
    pick[0..4] <- bool();
    volume <- float(0, 50);
    spare <- int(0, 9);
    pick[0] <- 0;
    pick[1] <- gain[1] == 5;
    pick[2] <- gain[2] > 100 ? bool() : false;
    volume <- 0;
    for [k in 0..4] volume <- volume + (k + 1) * pick[k];
    constraint volume <= 8;
    worth <- sum[k in 0..4](gain[k] * pick[k]);
    maximize worth;
}
function output() {
    println(worth.value, " ", volume.value);
    println(pick[0].value, " ", pick[1].value, " ", pick[2].value);
}
//> out: 12 7
//> out: 0 1 0
