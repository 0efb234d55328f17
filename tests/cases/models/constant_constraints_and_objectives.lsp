// True constraints are harmless, a constant objective does not hide the next one, and param() fills a nil limit.
//> engines: auto local cpsat
function model() {
    x <- int(0, 7);
    y <- bool();
    constraint 1;
    constraint true;
    constraint 2 + 2 == 4;
    constraint x != 2;
    minimize 0;
    maximize 2.5;
    maximize 3 * x - x * x + 2 * x * y;
}
function param() {
    if (lsIterationLimit == nil) lsIterationLimit = 300000;
}
function output() {
    println(x.value, " ", y.value, " ", lsIterationLimit);
}
//> out: 3 1 300000
