// input() may create decisions; linking a map of them gives an array; a start value written past the last one is harmless.
//> args: lsIterationLimit=300000
//> engines: auto local
function input() {
    jump = {{6, 2, 7}, {1, 8, 3}, {5, 4, 9}};
    level[day in 0..2][u in 0..2] <- bool();
    level[3] <- level[0];
    height[day in 0..2] <- sum[u in 0..2](u * level[day][u]);
}
function model() {
    strain <- sum[day in 0..2][u in 0..2][v in 0..2](jump[u][v] * level[day][u] * level[day + 1][v]);
    minimize strain;
    for [day in 0..2] constraint sum[u in 0..2](level[day][u]) == 1;
    constraint sum[day in 0..2](height[day]) > 3;
}
function param() {
    for [day in 0..2][u in 1..3] level[day][u].value = 0;
}
function output() {
    println(strain.value);
}
//> out: 15
