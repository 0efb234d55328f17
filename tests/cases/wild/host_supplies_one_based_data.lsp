// A file with only model() and output() reads 1-based data that nothing in it assigns.
//> args: crew=3 pace=1:4,2:7,3:5 effort=1:6,2:2,3:9 banned=1:3,2:2,3:1 lsIterationLimit=300000
//> engines: auto local
function model() {
    does[1..crew][1..crew] <- bool();
    for [w in 1..crew] constraint sum[t in 1..crew](does[w][t]) == 1;
    for [t in 1..crew] constraint sum[w in 1..crew](does[w][t]) == 1;
    for [w in 1..crew] constraint not(does[w][banned[w]]);
    hours<- sum[w in 1..crew][t in 1..crew] (pace[w] * effort[t] * does[w][t]);
    minimize hours;
}
function output() {
    println(hours.value);
}
//> out: 95
