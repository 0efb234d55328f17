// A machine is a list with a precedence between neighbours, looked up in a table of intervals.
//> args: lsIterationLimit=300000
//> engines: auto local cpsat
function model() {
    n = 2;
    takes = {{2, 1}, {1, 2}};
    task[0...n][0...2] <- interval(0, 6);
    for [j in 0...n][m in 0...2] constraint length(task[j][m]) == takes[j][m];
    for [j in 0...n] constraint task[j][0] < task[j][1];
    order[0...2] <- list(n);
    for [m in 0...2] {
        constraint count(order[m]) == n;
        constraint and(0...n - 1, i => task[order[m][i]][m] < task[order[m][i + 1]][m]);
    }
    makespan <- max[j in 0...n](end(task[j][1]));
    minimize makespan;
}
function output() {
    println(makespan.value, " ", order[0].value[0], " ", order[1].value[0]);
}
//> out: 4 1 1
