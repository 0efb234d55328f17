// The social golfers: form groups each week so that the fewest pairs meet more than once.

function input() {
    if (nbGroups == nil) nbGroups = 8;
    if (groupSize == nil) groupSize = 4;
    if (nbWeeks == nil) nbWeeks = 7;
    nbGolfers = nbGroups * groupSize;
}

function model() {
    plays[0...nbWeeks][0...nbGroups][0...nbGolfers] <- bool();
    for [week in plays] {
        for [p in 0...nbGolfers] constraint sum[group in week](group[p]) == 1;
        for [group in week] constraint sum[p in 0...nbGolfers](group[p]) == groupSize;
    }

    meetings[a in 0...nbGolfers][b in a + 1...nbGolfers] <-
            sum[week in plays][group in week](group[a] && group[b]);
    minimize sum[row in meetings][times in row](max(0, times - 1));
}

function param() {
    if (lsTimeLimit == nil) lsTimeLimit = 5;
}

function output() {
    for [week in plays] {
        for [group in week] {
            print[p in 0...nbGolfers : group[p].value](p, " ");
            print("| ");
        }
        println();
    }
}
