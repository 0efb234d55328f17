// Aircraft landing: order the planes on one runway, each as near its target time as it can be.
// A recursive array derives the landing times from the order and from each plane's wish.

function input() {
    nbPlanes = 50;
    earliest[p in 0...nbPlanes] = 11 * p + 37 * p % 40;
    target[p in 0...nbPlanes] = earliest[p] + 30;
    latest[p in 0...nbPlanes] = target[p] + 120;
    // Planes of one weight class may follow each other closely.
    separation[a in 0...nbPlanes][b in 0...nbPlanes] = a % 3 == b % 3 ? 4 : 13;
}

function model() {
    order <- list(nbPlanes);
    constraint count(order) == nbPlanes;
    wish[p in 0...nbPlanes] <- int(earliest[p], target[p]);

    lands <- array(0...nbPlanes, (i, previous) =>
            max(wish[order[i]], i > 0 ? previous + separation[order[i - 1]][order[i]] : 0));
    for [i in 0...nbPlanes] constraint lands[i] <= latest[order[i]];

    minimize sum[i in 0...nbPlanes](dist(lands[i], target[order[i]]));
}

function param() {
    if (lsTimeLimit == nil) lsTimeLimit = 5;
}

function output() {
    for [i in 0...nbPlanes] println("plane ", order.value[i], " lands at ", lands.value[i]);
}
