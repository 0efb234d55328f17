"""A population of activity lists: a child replaces a member that is near it, or else the worst."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.jit.records import Vector
from lsp2py_runtime.engines.local.kernels.rng import random_below, random_fraction
from lsp2py_runtime.engines.local.scheduling import tuning
from lsp2py_runtime.engines.local.scheduling.kernels.edits import (
    any_mode,
    mutate,
    repair_budgets,
    sort_by_keys,
    sort_by_starts,
)
from lsp2py_runtime.engines.local.scheduling.kernels.pricing import copy_list, price, settle_list
from lsp2py_runtime.engines.local.scheduling.kernels.serial import justify, schedule
from lsp2py_runtime.engines.local.scheduling.state import ActivityLists, Population
from lsp2py_runtime.engines.local.specialists.common.callback_kernels import is_within
from lsp2py_runtime.engines.local.specialists.common.scheduling.lookups import copy_part
from lsp2py_runtime.engines.local.state import NONE

# Any schedule that breaks nothing is better than any that does.
_BROKEN = 1e200


@kernel
def _invent(population: Population, lists: ActivityLists) -> None:
    """Roughly the most urgent first, and the quicker of two modes."""
    instance, keys, longest = lists.instance, lists.keys, 0
    copy_list(lists.kept, lists.trial)
    for index in range(len(keys)):
        longest = max(longest, population.urgencies[index])
    noise = tuning.URGENCY_NOISE * random_fraction(lists.rng) * longest
    for index in range(len(keys)):
        keys[index] = int(16 * (noise * random_fraction(lists.rng) - population.urgencies[index]))
        one, other = any_mode(lists, index), any_mode(lists, index)
        is_quicker = instance.modes[one].duration < instance.modes[other].duration
        lists.trial.modes[index] = one if is_quicker else other
    if lists.bundle_share:
        for _ in range(len(keys)):
            mutate(lists)
    else:
        sort_by_keys(lists)
    repair_budgets(lists)


@kernel
def _inherit(population: Population, lists: ActivityLists, parent: int, at: int, end: int) -> int:
    """Fill these positions, and on to a bundle's end, with the parent's first tasks not taken."""
    order, bundles = lists.trial.order, lists.bundles
    base = source = parent * len(order)
    while at < len(order):
        while lists.marks[population.orders[source]] == lists.mark:
            source += 1
        task = population.orders[source]
        if at >= end and (at == 0 or bundles[task] != bundles[order[at - 1]]):
            break
        order[at], lists.trial.modes[task] = task, population.modes[base + task]
        lists.marks[task], at = lists.mark, at + 1
    return at


@kernel
def _cross(population: Population, lists: ActivityLists, parent: int) -> None:
    """The two-point crossover of Hartmann (1998)."""
    rng, count = lists.rng, len(lists.trial.order)
    one, other = random_below(rng, count + 1), random_below(rng, count + 1)
    lists.mark += 1
    at = _inherit(population, lists, parent, 0, min(one, other))
    at = _inherit(population, lists, random_below(rng, population.size), at, max(one, other))
    _inherit(population, lists, parent, at, count)


@kernel
def _distance(population: Population, member: int) -> int:
    starts, others, total = population.child_starts, population.starts, 0
    base = member * len(starts)
    for task in range(len(starts)):
        total += abs(starts[task] - others[base + task])
    return total


@kernel
def _store(population: Population, lists: ActivityLists, member: int, cost: float) -> None:
    trial, costs, count = lists.trial, population.costs, len(lists.trial.order)
    if not lists.bundle_share:
        sort_by_starts(lists, trial)
    copy_part(trial.order, 0, population.orders, member * count, count)
    copy_part(trial.modes, 0, population.modes, member * count, count)
    copy_part(population.child_starts, 0, population.starts, member * count, count)
    costs[member] = cost
    # Ties for the worst member are broken in rotation.
    worst = member
    for step in range(1, population.size):
        other = member + step - population.size * (member + step >= population.size)
        if (worst == member and costs[other] == cost) or costs[other] > costs[worst]:
            worst = other
    population.worst = worst


@kernel
def _victim(population: Population, cost: float, first: int) -> int:
    """The member that the child replaces, or NONE. `first` is the likeliest to be near."""
    victim, least = population.worst, population.spacing * population.usual_distance
    if cost > population.costs[victim]:
        return NONE
    if population.costs[first] < cost and _distance(population, first) <= least:
        return NONE
    nearest = math.inf
    for member in range(population.size):
        distance = _distance(population, member)
        if distance <= least:
            if population.costs[member] < cost:
                return NONE
            if distance < nearest:
                victim, nearest = member, distance
    return victim


@kernel
def admit(population: Population, lists: ActivityLists, score: Vector[float], parent: int) -> None:
    """Make the trial a member, if it qualifies."""
    cost = _BROKEN * (1 + score[0]) if score[0] > 0 else min(score[1], _BROKEN)
    for task in range(len(lists.trial.order)):
        population.child_starts[task] = lists.trial.placements[task].start >> population.time_shift
    if population.size < population.wanted_size:
        if population.size > 0:
            distance = _distance(population, population.size - 1)
            population.usual_distance += (distance - population.usual_distance) / population.size
        victim, population.size = population.size, population.size + 1
    else:
        victim = _victim(population, cost, parent)
    if victim != NONE:
        _store(population, lists, victim, cost)


@kernel
def breed(population: Population, lists: ActivityLists, score: Vector[float]) -> None:
    parent, limit = 0, math.inf
    if population.size < population.wanted_size:
        _invent(population, lists)
    else:
        parent = random_below(lists.rng, population.size)
        _cross(population, lists, parent)
        mutate(lists)
        if population.costs[population.worst] < _BROKEN:
            limit = population.costs[population.worst]
    is_strict = limit < math.inf
    if schedule(lists, is_strict) and (not lists.is_justified or justify(lists, is_strict)):
        price(lists, limit, score)
        settle_list(lists, not is_within(lists.best_score, score, 0.0), score)
        admit(population, lists, score, parent)
