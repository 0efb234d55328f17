"""Pricing an edit of a list from the arcs that it cuts and joins, before making it.

Most edits lengthen their routes by more than the rest of the model could ever win back. Those
are turned down here, in constant time. All others are made, and priced in full.
"""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.kernels.evaluate.penalties import shortfall
from lsp2py_runtime.engines.local.kernels.evaluate.sums import number_in
from lsp2py_runtime.engines.local.state import NONE, UNDEFINED, CellConstraint, Collection, Search

# A collection, a start, a count, and whether the items are to be flipped.
Segment = tuple[int, int, int, bool]


@kernel
def link(search: Search, route: Collection, before: int, after: int) -> float:
    """The cost between two neighbours, either of which may be the list's end."""
    size, columns = search.families[route.family].size, search.families[route.family].columns
    if before != NONE and after != NONE:
        return search.route_costs[
            route.arc_costs + before * size + search.neighbours[columns + after]
        ]
    if route.end_costs == NONE:
        return math.nan
    if before != NONE:
        return search.route_costs[route.end_costs + size + before]
    return 0.0 if after == NONE else search.route_costs[route.end_costs + after]


@kernel
def _between(
    search: Search, route: Collection, around: tuple[int, int], ends: tuple[int, int]
) -> float:
    if ends[0] == NONE:
        return link(search, route, around[0], around[1])
    return link(search, route, around[0], ends[0]) + link(search, route, ends[1], around[1])


@kernel
def ends_of(search: Search, owner: int, start: int, count: int, flip: bool) -> tuple[int, int]:
    """The first and the last element of a segment, once it is flipped if asked."""
    if count == 0:
        return NONE, NONE
    word = search.collections[owner].sequence + 1 + start
    first, last = search.memory[word], search.memory[word + count - 1]
    return (last, first) if flip else (first, last)


@kernel
def splice_price(
    search: Search, owner: int, start: int, count: int, ends: tuple[int, int]
) -> float:
    """The least that it costs at the joints, when a segment with these ends replaces another."""
    route = search.collections[owner]
    if route.arc_costs == NONE:
        # Here a longer segment would lose or gain its inner arcs.
        return 0.0 if route.cell == NONE and count < 2 and ends[0] == ends[1] else math.nan
    word, length = route.sequence + 1 + start, search.memory[route.sequence]
    before = search.memory[word - 1] if start > 0 else NONE
    after = search.memory[word + count] if start + count < length else NONE
    old_ends = ends_of(search, owner, start, count, False)
    new = _between(search, route, (before, after), ends) - search.collection_gains[owner]
    return new - _between(search, route, (before, after), old_ends)


@kernel
def _penalty(search: Search, constraint: CellConstraint, value: int) -> float:
    units = abs(shortfall(constraint, value)) / max(constraint.unit, 1e-300)
    return search.annealing.penalty * constraint.weight * units


@kernel
def _weight_of(search: Search, first_weight: int, segment: Segment) -> int:
    owner, start, count, _ = segment
    word, total = search.collections[owner].sequence + 1 + start, 0
    for offset in range(count):
        total += search.weights[first_weight + search.memory[word + offset]]
    return total


@kernel
def overload_price(search: Search, leaving: Segment, entering: Segment) -> float:
    """The penalties on a collection's loads, once one segment has left and another entered."""
    collection, price = search.collections[leaving[0]], 0.0
    for index in range(collection.first_weighting, collection.end_weighting):
        weighting = search.weightings[index]
        if weighting.constraint != NONE and search.constraints[weighting.constraint].samples > 0:
            load = search.memory[weighting.cell] - _weight_of(
                search, weighting.first_weight, leaving
            )
            load += _weight_of(search, weighting.first_weight, entering)
            price += _penalty(search, search.constraints[weighting.constraint], load)
    return price


@kernel
def exceeds_threshold(
    search: Search, owner: int, price: float, penalty: float, turns_arcs: bool
) -> bool:
    """A price of nan is unknown. So is that of turning arcs around, unless they are symmetric."""
    family = search.families[search.collections[owner].family]
    if turns_arcs and not family.is_symmetric:
        return False
    if not price + penalty - family.price_error > search.price_limit:
        return False
    search.was_refused, search.refused_price = 1, price
    return True


@kernel
def _excess(search: Search, cell: int, lowest: float) -> float:
    value = search.memory[cell]
    return (
        math.inf if value == UNDEFINED else number_in(value, search.cells[cell].is_double) - lowest
    )


@kernel
def update_possible_gain(search: Search) -> None:
    """At best, a move clears every violation that it touches, and all else falls to its bound."""
    last = len(search.goals) - 1
    is_priced = (
        len(search.route_costs) > 0
        and search.annealing.focus == last
        and not search.annealing.ignores_costs
    )
    search.possible_gain = math.inf
    if not is_priced or search.annealing.penalty == 0:
        return
    if search.violated_count > tuning.MOST_VIOLATED_WHEN_PRICING:
        return
    gain = _excess(search, search.rest_cell, search.lowest_rest)
    for index in range(last):
        goal = search.goals[index]
        lowest = float(goal.best - goal.margin) if goal.is_capped else goal.lowest
        gain += goal.weight * max(_excess(search, goal.cell, lowest), 0.0)
    for owner in range(len(search.collection_gains)):
        search.collection_gains[owner] = 0.0
    for slot in range(search.violated_count):
        constraint = search.constraints[search.violated[slot]]
        penalty = _penalty(search, constraint, search.memory[constraint.cell])
        if constraint.collection == NONE:
            gain += penalty
        else:
            search.collection_gains[constraint.collection] += penalty
    if gain == gain:
        search.possible_gain = gain
