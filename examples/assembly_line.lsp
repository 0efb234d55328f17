// Assembly line balancing: spread tasks over the fewest stations, within a cycle time,
// so that no task comes before one that it depends on. Each station is a set.

function input() {
    nbTasks = 100;
    nbStations = 45;
    cycleTime = 150;
    takes[t in 0...nbTasks] = 10 + 37 * t % 53;
    successors[t in 0...nbTasks] = {t + 3 + 5 * t % 11, t + 17};
}

function model() {
    stations[k in 0...nbStations] <- set(nbTasks);
    constraint partition(stations);
    for [station in stations] constraint sum(station, t => takes[t]) <= cycleTime;

    stationOf[t in 0...nbTasks] <- sum[k in 0...nbStations](k * contains(stations[k], t));
    for [t in 0...nbTasks][later in successors[t] : later < nbTasks]
        constraint stationOf[t] <= stationOf[later];

    nbUsed <- sum[station in stations](count(station) > 0);
    minimize nbUsed;
}

function param() {
    if (lsTimeLimit == nil) lsTimeLimit = 5;
}

function output() {
    println(nbUsed.value, " stations");
    for [station in stations : station.value.count() > 0] println(station.value);
}
