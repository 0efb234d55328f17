"""SISR's ruin step: removing short strings of stops from routes near one element."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.kernels.rng import coin, happens, random_below, random_fraction
from lsp2py_runtime.engines.local.specialists import tuning
from lsp2py_runtime.engines.local.specialists.routes.kernels.edits import (
    loosen,
    position_of,
    put_in,
    take_out,
)
from lsp2py_runtime.engines.local.specialists.routes.kernels.timing import retime
from lsp2py_runtime.engines.local.specialists.routes.state import Fleet
from lsp2py_runtime.engines.local.state import NONE


@kernel
def _remove_string(fleet: Fleet, number: int, element: int, longest: float) -> None:
    """Half of the removals are split strings, which keep some stops in their middle."""
    route, rng = fleet.routes[number], fleet.rng
    length = 1 + int(random_fraction(rng) * min(longest, route.count))
    spared = 0
    if 1 < length < route.count and coin(rng):
        spared = 1
        while length + spared < route.count and happens(rng, tuning.SPARED_GROWTH):
            spared += 1
    span, position = length + spared, position_of(fleet, route, element)
    lowest, highest = max(position - span + 1, 0), min(position, route.count - span)
    start = lowest + random_below(rng, highest - lowest + 1)
    cut = 1 + random_below(rng, max(length - 1, 1))
    for offset in range(span - 1, -1, -1):
        if not cut <= offset < cut + spared:
            take_out(fleet, number, start + offset)


@kernel
def _remove_partners(fleet: Fleet) -> None:
    for index in range(fleet.loose_count):
        partner = fleet.elements[fleet.loose[index]].partner
        if partner != NONE:
            number = fleet.elements[partner].route
            loosen(fleet, partner)
            if number != NONE:
                take_out(fleet, number, position_of(fleet, fleet.routes[number], partner))


@kernel
def _take_tail(fleet: Fleet, number: int, cut: int) -> None:
    while fleet.routes[number].count > cut:
        take_out(fleet, number, fleet.routes[number].count - 1)


@kernel
def _append_loose(fleet: Fleet, number: int, first: int, end: int) -> None:
    """In the reverse of the order in which they were taken out. What is forbidden stays loose."""
    route = fleet.routes[number]
    for place in range(end - 1, first - 1, -1):
        if fleet.element_costs[route.visits + fleet.loose[place]] < math.inf:
            put_in(fleet, number, route.count, fleet.loose[place])


@kernel
def exchange_tails(fleet: Fleet, seed: int) -> None:
    """Before a ruin, at the seed and a near element; or whole routes of unlike vehicles."""
    rng, number = fleet.rng, fleet.elements[seed].route
    rank = random_below(rng, min(tuning.NEAR_ELEMENTS, fleet.neighbour_count))
    near = fleet.neighbours[seed * fleet.neighbour_count + rank]
    other = random_below(rng, len(fleet.routes))
    if number == NONE:
        return
    is_whole = fleet.routes[other].kind != fleet.routes[number].kind and coin(rng)
    other = other if is_whole else fleet.elements[near].route
    if other in (NONE, number) or (fleet.has_pairs and not is_whole):
        return
    other_cut = 0 if is_whole else position_of(fleet, fleet.routes[other], near)
    _take_tail(fleet, number, 0 if is_whole else position_of(fleet, fleet.routes[number], seed) + 1)
    middle = fleet.loose_count
    _take_tail(fleet, other, other_cut)
    _append_loose(fleet, other, 0, middle)
    _append_loose(fleet, number, middle, fleet.loose_count)


@kernel
def ruin(fleet: Fleet, seed: int) -> None:
    longest = min(tuning.LONGEST_STRING, len(fleet.elements) / max(fleet.used_routes, 1))
    most_strings = 4 * tuning.MEAN_REMOVED / (1 + longest) - 1
    strings = 1 + int(random_fraction(fleet.rng) * most_strings / (1 + fleet.has_pairs))
    # With few routes, one of them must give several strings.
    may_repeat = fleet.used_routes <= strings
    newcomers = tuning.MOST_NEWCOMERS
    for rank in range(fleet.neighbour_count):
        index = fleet.neighbours[seed * fleet.neighbour_count + rank]
        number = fleet.elements[index].route
        if number == NONE:
            if newcomers > 0 and fleet.elements[index].moved_at != fleet.step:
                loosen(fleet, index)
                newcomers -= 1
        elif may_repeat or fleet.routes[number].ruined_at != fleet.step:
            fleet.routes[number].ruined_at = fleet.step
            _remove_string(fleet, number, index, longest)
            strings -= 1
            if strings == 0:
                break
    if fleet.has_pairs:
        _remove_partners(fleet)
    for index in range(fleet.changed_count):
        retime(fleet, fleet.routes[fleet.changed[index]])
