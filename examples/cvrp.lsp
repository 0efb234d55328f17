// The capacitated vehicle routing problem: serve every customer from one depot,
// with as many trucks as it takes, over the shortest total distance.
//
//     lsp2py run cvrp.lsp [inFileName=...] [solFileName=...] [lsTimeLimit=...]
use io;

/* Reads a CVRPLIB file whose first node is the depot. */
function readInstance() {
    local file = io.openRead(inFileName);
    while (true) {
        local fields = file.readln().split(":");
        if (fields.count() == 0) continue;
        local key = fields[0].trim();
        if (key == "NODE_COORD_SECTION") break;
        if (key == "DIMENSION") nbNodes = fields[1].toInt();
        if (key == "CAPACITY") capacity = fields[1].toInt();
    }
    for [node in 0...nbNodes] {
        file.readInt();
        x[node] = file.readDouble();
        y[node] = file.readDouble();
    }
    if (file.readString() != "DEMAND_SECTION") throw "Expected DEMAND_SECTION";
    for [node in 0...nbNodes] {
        file.readInt();
        demand[node] = file.readInt();
    }
}

/* Makes up forty customers, so that the model also runs without a file. */
function inventInstance() {
    nbNodes = 41;
    capacity = 100;
    x[node in 0...nbNodes] = (37 * node * node + 11 * node + 50) % 101;
    y[node in 0...nbNodes] = (53 * node * node + 29 * node + 50) % 103;
    demand[node in 0...nbNodes] = 7 * node % 23;
}

function input() {
    if (inFileName == nil) inventInstance();
    else readInstance();
    distance[a in 0...nbNodes][b in 0...nbNodes] =
            round(sqrt(pow(x[a] - x[b], 2) + pow(y[a] - y[b], 2)));

    // Customer c is node c + 1. The fleet is free, so it gets some trucks to spare.
    nbCustomers = nbNodes - 1;
    local fullLoads = sum[c in 0...nbCustomers](demand[c + 1]) / capacity;
    nbTrucks = min(nbCustomers, ceil(1.3 * fullLoads) + 3);
}

function model() {
    routes[k in 0...nbTrucks] <- list(nbCustomers);
    constraint partition[k in 0...nbTrucks](routes[k]);

    for [k in 0...nbTrucks] {
        local route <- routes[k];
        local stops <- count(route);
        constraint sum(route, c => demand[c + 1]) <= capacity;

        local way <- sum(1...stops, i => distance[route[i - 1] + 1][route[i] + 1]);
        local ends <- distance[0][route[0] + 1] + distance[route[stops - 1] + 1][0];
        routeLength[k] <- way + (stops > 0 ? ends : 0);
    }

    totalLength <- sum[k in 0...nbTrucks](routeLength[k]);
    minimize totalLength;
}

function param() {
    if (lsTimeLimit == nil) lsTimeLimit = 5;
}

/* Writes the total length, then the nodes of each route, without the depot. */
function output() {
    local file = solFileName == nil ? io.stdout : io.openWrite(solFileName);
    file.println(totalLength.value);
    for [route in routes : route.value.count() > 0] {
        for [c in route.value] file.print(c + 1, " ");
        file.println();
    }
}
