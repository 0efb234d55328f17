// The 0-1 knapsack problem: take the most valuable items that fit in one bag.
//
//     lsp2py run knapsack.lsp [inFileName=...] [solFileName=...] [lsTimeLimit=...]
use io;

/* Reads the number of items, their weights, their values and the capacity. */
function readInstance() {
    local file = io.openRead(inFileName);
    nbItems = file.readInt();
    weights[i in 0...nbItems] = file.readInt();
    values[i in 0...nbItems] = file.readInt();
    capacity = file.readInt();
}

/* Makes up forty items, so that the model also runs without a file. */
function inventInstance() {
    nbItems = 40;
    weights[i in 0...nbItems] = 10 + (37 * i * i + 11 * i) % 90;
    values[i in 0...nbItems] = 10 + (53 * i * i + 29 * i) % 97;
    capacity = 600;
}

function input() {
    if (inFileName == nil) inventInstance();
    else readInstance();
}

function model() {
    take[i in 0...nbItems] <- bool();

    // The bag must not burst.
    constraint sum[i in 0...nbItems](weights[i] * take[i]) <= capacity;

    profit <- sum[i in 0...nbItems](values[i] * take[i]);
    maximize profit;
}

function param() {
    if (lsTimeLimit == nil) lsTimeLimit = 5;
}

/* Writes the profit, then the items taken. */
function output() {
    local file = solFileName == nil ? io.stdout : io.openWrite(solFileName);
    file.println(profit.value);
    for [i in 0...nbItems : take[i].value == 1] file.print(i, " ");
    file.println();
}
