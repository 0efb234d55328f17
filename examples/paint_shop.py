"""Translated from paint_shop.lsp by lsp2py."""

# Jobs queue for one booth, which needs cleaning between colours. An external function,
# which is ordinary code, works out the weighted waiting time of each order that is tried.

import lsp2py_runtime as ls

nbJobs = takes = colour = urgency = queue = price = lsTimeLimit = None


def input():
    global nbJobs, takes, colour, urgency
    nbJobs = 40
    takes = ls.fill(takes, {j: 1 + 7 * j % 9 for j in range(nbJobs)})
    colour = ls.fill(colour, {j: j % 4 for j in range(nbJobs)})
    urgency = ls.fill(urgency, {j: 1 + j % 5 for j in range(nbJobs)})


def waiting(order):
    clock = 0
    total = 0
    for k in range(ls.count(order)):
        job = order[k]
        if k > 0 and colour[job] != colour[order[k - 1]]:
            clock += 5
        clock += takes[job]
        total += urgency[job] * clock
    return total


def model():
    global queue, price
    queue = ls.list(nbJobs)
    ls.constraint(ls.count(queue) == nbJobs)

    price = ls.intExternalFunction(waiting)
    price.context.lowerBound = 0
    ls.minimize(ls.call(price, queue))


def param():
    global lsTimeLimit
    if lsTimeLimit is None:
        lsTimeLimit = 5


def output():
    ls.println(queue.value)


if __name__ == "__main__":
    ls.main()

# lsp2py hash=c2eb05408774 source=paint_shop.lsp:96c6c0f43475 lines=libccfbcfbcfbcfdgbbcfbcfbcfbcjbcjba7bbcjbcjbefdgbccfbcfcefbcfbcfdgbccfbaDdgbbcf
