"""Checks solution files against their instances, with no code of the product."""

import math
from itertools import pairwise


def require(condition, complaint):
    if not condition:
        raise ValueError(complaint)


def _section(text, name, width):
    """The rows of a TSPLIB section, without their ids."""
    size = int(_header(text, "DIMENSION"))
    numbers = [float(token) for token in text.split(name)[1].split()[: size * (width + 1)]]
    return [numbers[start + 1 : start + 1 + width] for start in range(0, len(numbers), width + 1)]


def _header(text, key):
    return next(line.split(":")[1] for line in text.splitlines() if line.startswith(key))


def _closed_length(points, nodes):
    legs = pairwise([*nodes, nodes[0]])
    return sum(math.floor(math.dist(points[a], points[b]) + 0.5) for a, b in legs)


def knapsack(text, rows):
    size, *numbers, capacity = map(int, text.split())
    taken = rows[0] if rows else []
    require(len(set(taken)) == len(taken) and set(taken) <= set(range(size)), "wrong items")
    require(sum(numbers[item] for item in taken) <= capacity, "the bag bursts")
    return sum(numbers[size + item] for item in taken)


def tsp(text, rows):
    points = _section(text, "NODE_COORD_SECTION", 2)
    require(sorted(rows[0]) == list(range(len(points))), "not each city once")
    return _closed_length(points, rows[0])


def cvrp(text, rows):
    points, demands = _section(text, "NODE_COORD_SECTION", 2), _section(text, "DEMAND_SECTION", 1)
    served = sorted(node for route in rows for node in route)
    require(served == list(range(1, len(points))), "not each customer once")
    heaviest = max(sum(demands[node][0] for node in route) for route in rows)
    require(heaviest <= int(_header(text, "CAPACITY")), "a truck is overloaded")
    return sum(_closed_length(points, [0, *route]) for route in rows)


FAMILIES = {"knapsack": knapsack, "tsp": tsp, "cvrp": cvrp}


def checked_value(family, instance, solution):
    """The value of a solution file. It raises if the solution is infeasible or misstates it."""
    stated, *rows = (list(map(int, line.split())) for line in solution.read_text().splitlines())
    value = FAMILIES[family](instance.read_text(), [row for row in rows if row])
    require([value] == stated, f"the file says {stated}, but the value is {value}")
    return value
