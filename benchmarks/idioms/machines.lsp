// A job shop: each machine is a list, with a precedence between neighbours.
function model() {
    jobs = 15;
    machines = 10;
    takes[j in 0...jobs][m in 0...machines] = 1 + (37 * j * j + 53 * m + 11 * j * m) % 97;
    task[0...jobs][0...machines] <- interval(0, 50 * jobs * machines);
    for [j in 0...jobs] {
        local stride = {1, 3, 7, 9}[j % 4];
        for [m in 0...machines] constraint length(task[j][m]) == takes[j][m];
        for [k in 1...machines]
            constraint task[j][(j + stride * (k - 1)) % machines] < task[j][(j + stride * k) % machines];
    }
    for [m in 0...machines] {
        local order <- list(jobs);
        constraint count(order) == jobs;
        constraint and(0...jobs - 1, i => task[order[i]][m] < task[order[i + 1]][m]);
    }
    minimize max[j in 0...jobs][m in 0...machines](end(task[j][m]));
}
