// The travelling salesman problem: the shortest closed tour through all cities.
//
//     lsp2py run tsp.lsp [inFileName=...] [solFileName=...] [lsTimeLimit=...]
use io;

/* Reads a TSPLIB file of type EUC_2D. */
function readInstance() {
    local file = io.openRead(inFileName);
    while (true) {
        local fields = file.readln().split(":");
        if (fields.count() == 0) continue;
        local key = fields[0].trim();
        if (key == "NODE_COORD_SECTION") break;
        if (key == "DIMENSION") nbCities = fields[1].toInt();
        if (key == "EDGE_WEIGHT_TYPE" && fields[1].trim() != "EUC_2D")
            throw "Only EUC_2D distances are supported, not " + fields[1].trim();
    }
    for [i in 0...nbCities] {
        file.readInt();
        x[i] = file.readDouble();
        y[i] = file.readDouble();
    }
}

/* Makes up thirty cities, so that the model also runs without a file. */
function inventInstance() {
    nbCities = 30;
    x[i in 0...nbCities] = (37 * i * i + 11 * i) % 101;
    y[i in 0...nbCities] = (53 * i * i + 29 * i) % 103;
}

function input() {
    if (inFileName == nil) inventInstance();
    else readInstance();
    distance[i in 0...nbCities][j in 0...nbCities] =
            round(sqrt(pow(x[i] - x[j], 2) + pow(y[i] - y[j], 2)));
}

function model() {
    tour <- list(nbCities);
    constraint count(tour) == nbCities;

    way <- sum(1...nbCities, i => distance[tour[i - 1]][tour[i]]);
    tourLength <- way + distance[tour[nbCities - 1]][tour[0]];
    minimize tourLength;
}

function param() {
    if (lsTimeLimit == nil) lsTimeLimit = 5;
}

/* Writes the length, then the cities in order. */
function output() {
    local file = solFileName == nil ? io.stdout : io.openWrite(solFileName);
    file.println(tourLength.value);
    for [city in tour.value] file.print(city, " ");
    file.println();
}
