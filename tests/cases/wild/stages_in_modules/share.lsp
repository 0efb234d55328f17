use facts;
function model() {
    gets[who in facts.workers][job in facts.jobs] <- bool();
    for [job in facts.jobs] constraint sum[who in facts.workers](gets[who][job]) == 1;
    minimize max[who in facts.workers](sum[job in facts.jobs](facts.takes[who][job] * gets[who][job]));
}
function run(ls) {
    ls.param.verbosity = 0;
    model();
    ls.model.close();
    ls.param.iterationLimit = 300000;
    ls.solve();
    _longest = 0 + ls.model.objectives[0].value;
    for [who in facts.workers][job in facts.jobs : gets[who][job].value] {
        owner[job] = who;
        minutes[job] = facts.takes[who][job];
    }
}
