use share;
function model() {
    place[job in mine] <- int(0, mine.count() - 1);
    for [a in mine][b in mine : a < b] constraint place[a] != place[b];
    minimize sum[job in mine : job == "none"](place[job]);
    minimize sum[a in mine][b in mine](share.minutes[b] * (place[b] <= place[a]));
}
function run(ls, jobs) {
    mine = jobs;
    ls.param.verbosity = 0;
    model();
    ls.model.close();
    ls.param.iterationLimit = 300000;
    ls.solve();
    local reached[k in 0...ls.model.objectives.count()] = ls.model.objectives[k].value;
    _waiting = reached[0] + "/" + reached[1];
}
