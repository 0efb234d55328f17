// Time-indexed scheduling under string keys, where `sum == 1 - slack` lets a float mark the task that is left out.
//> args: lsIterationLimit=300000
//> engines: auto local
function model() {
    tasks = {"wash", "paint", "wax"};
    span = {"wash" : 2, "paint" : 3, "wax" : 1};
    release = {"wash" : 1, "paint" : 0, "wax" : 2};
    begins[t in tasks][slot in release[t]..4 - span[t]] <- bool();
    dropped[t in tasks] <- float(0, 1);
    for [t in tasks] {
        local once <- sum[slot in release[t]..4 - span[t]](begins[t][slot]) == 1 - dropped[t];
        once.name = "task " + t + " starts once";
        constraint once;
    }
    for [now in 0...4]
        constraint sum[t in tasks][slot in max(release[t], now - span[t] + 1)..min(now, 4 - span[t])](begins[t][slot]) <= 1;
    lost <- sum[t in tasks](span[t] * dropped[t]);
    ends <- sum[t in tasks][slot, chosen in begins[t]]((slot + span[t]) * chosen);
    minimize lost;
    minimize ends;
}
function output() {
    println(round(lost.value), " ", ends.value);
    for [t in tasks : dropped[t].value > 0.5] println(t);
}
//> out: 2 7
//> out: wash
