"""Translated from landings.lsp by lsp2py."""

# Aircraft landing: order the planes on one runway, each as near its target time as it can be.
# A recursive array derives the landing times from the order and from each plane's wish.

import lsp2py_runtime as ls

nbPlanes = earliest = target = latest = separation = order = wish = lands = None
lsTimeLimit = None


def input():
    global nbPlanes, earliest, target, latest, separation
    nbPlanes = 50
    earliest = ls.fill(earliest, {p: 11 * p + 37 * p % 40 for p in range(nbPlanes)})
    target = ls.fill(target, {p: earliest[p] + 30 for p in range(nbPlanes)})
    latest = ls.fill(latest, {p: target[p] + 120 for p in range(nbPlanes)})
    # Planes of one weight class may follow each other closely.
    separation = ls.fill(
        separation,
        {
            a: {b: 4 if a % 3 == b % 3 else 13 for b in range(nbPlanes)}
            for a in range(nbPlanes)
        },
    )


def model():
    global order, wish, lands
    order = ls.list(nbPlanes)
    ls.constraint(ls.count(order) == nbPlanes)
    wish = ls.fill(wish, {p: ls.int(earliest[p], target[p]) for p in range(nbPlanes)})

    lands = ls.array(
        range(nbPlanes),
        lambda i, previous: ls.max(
            wish[order[i]],
            ls.iif(i > 0, previous + separation[order[i - 1]][order[i]], 0),
        ),
    )
    for i in range(nbPlanes):
        ls.constraint(lands[i] <= latest[order[i]])

    ls.minimize(ls.sum(ls.dist(lands[i], target[order[i]]) for i in range(nbPlanes)))


def param():
    global lsTimeLimit
    if lsTimeLimit is None:
        lsTimeLimit = 5


def output():
    for i in range(nbPlanes):
        ls.println("plane ", order.value[i], " lands at ", lands.value[i])


if __name__ == "__main__":
    ls.main()

# lsp2py hash=c872f04e0cf1 source=landings.lsp:efdd736a1ae6 lines=mibccfbcfbcfbcfcefjgbccfbcfbcfcefhefbaDcefdgbccfbaDdgbbcfbaD
