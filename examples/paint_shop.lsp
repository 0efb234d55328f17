// Jobs queue for one booth, which needs cleaning between colours. An external function,
// which is ordinary code, works out the weighted waiting time of each order that is tried.

function input() {
    nbJobs = 40;
    takes[j in 0...nbJobs] = 1 + 7 * j % 9;
    colour[j in 0...nbJobs] = j % 4;
    urgency[j in 0...nbJobs] = 1 + j % 5;
}

function waiting(order) {
    local clock = 0;
    local total = 0;
    for [k in 0...count(order)] {
        local job = order[k];
        if (k > 0 && colour[job] != colour[order[k - 1]]) clock += 5;
        clock += takes[job];
        total += urgency[job] * clock;
    }
    return total;
}

function model() {
    queue <- list(nbJobs);
    constraint count(queue) == nbJobs;

    price <- intExternalFunction(waiting);
    price.context.lowerBound = 0;
    minimize call(price, queue);
}

function param() {
    if (lsTimeLimit == nil) lsTimeLimit = 5;
}

function output() {
    println(queue.value);
}
