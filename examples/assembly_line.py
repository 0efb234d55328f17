"""Translated from assembly_line.lsp by lsp2py."""

# Assembly line balancing: spread tasks over the fewest stations, within a cycle time,
# so that no task comes before one that it depends on. Each station is a set.

import lsp2py_runtime as ls

nbTasks = nbStations = cycleTime = takes = successors = stations = stationOf = None
nbUsed = lsTimeLimit = None


def input():
    global nbTasks, nbStations, cycleTime, takes, successors
    nbTasks = 100
    nbStations = 45
    cycleTime = 150
    takes = ls.fill(takes, {t: 10 + 37 * t % 53 for t in range(nbTasks)})
    successors = ls.fill(
        successors, {t: ls.Map([t + 3 + 5 * t % 11, t + 17]) for t in range(nbTasks)}
    )


def model():
    global stations, stationOf, nbUsed
    stations = ls.fill(stations, {k: ls.set(nbTasks) for k in range(nbStations)})
    ls.constraint(ls.partition(stations))
    for station in stations:
        ls.constraint(ls.sum(station, lambda t: takes[t]) <= cycleTime)

    stationOf = ls.fill(
        stationOf,
        {
            t: ls.link(
                ls.sum(k * ls.contains(stations[k], t) for k in range(nbStations))
            )
            for t in range(nbTasks)
        },
    )
    for t in range(nbTasks):
        for later in successors[t]:
            if later < nbTasks:
                ls.constraint(stationOf[t] <= stationOf[later])

    nbUsed = ls.link(ls.sum(ls.count(station) > 0 for station in stations))
    ls.minimize(nbUsed)


def param():
    global lsTimeLimit
    if lsTimeLimit is None:
        lsTimeLimit = 5


def output():
    ls.println(nbUsed.value, " stations")
    for station in stations:
        if station.value.count() > 0:
            ls.println(station.value)


if __name__ == "__main__":
    ls.main()

# lsp2py hash=a3f104e5d034 source=assembly_line.lsp:a0c74ba184af lines=mibccfbcfbcfbcfbcffgbccfbcfbcfbaFcefjcfbaBba1bbcjcefbcfdgbccfbaDdgbbcfbcfbaGbba7b
