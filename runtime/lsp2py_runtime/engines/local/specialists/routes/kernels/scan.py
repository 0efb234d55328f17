"""Finding the cheapest places for an element, or for a pair, that break no limit."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.kernels.rng import happens
from lsp2py_runtime.engines.local.specialists import tuning
from lsp2py_runtime.engines.local.specialists.routes.kernels.edits import leg_at, link, stop_at
from lsp2py_runtime.engines.local.specialists.routes.kernels.timing import (
    advance_cursors,
    is_in_time,
    set_cursors,
)
from lsp2py_runtime.engines.local.specialists.routes.state import Fleet, Route
from lsp2py_runtime.engines.local.state import NONE


@kernel
def _offer(fleet: Fleet, price: float, number: int, gap: int, second_gap: int) -> None:
    """SISR's blinks: skipping a position now and then diversifies the greedy insertion."""
    if happens(fleet.rng, tuning.BLINK_RATE):
        return
    rank = min(fleet.insertion_count, fleet.wanted_insertions - 1)
    fleet.insertion_count = rank + 1
    while rank > 0 and fleet.insertions[rank - 1].price > price:
        costlier, place = fleet.insertions[rank - 1], fleet.insertions[rank]
        place.price, place.route = costlier.price, costlier.route
        place.gap, place.second_gap = costlier.gap, costlier.second_gap
        rank -= 1
    place = fleet.insertions[rank]
    place.price, place.route, place.gap, place.second_gap = price, number, gap, second_gap
    if fleet.insertion_count == fleet.wanted_insertions:
        fleet.bar = fleet.insertions[fleet.insertion_count - 1].price


@kernel
def _detour(fleet: Fleet, route: Route, gap: int, first: int, last: int) -> float:
    arrival = link(fleet, route, stop_at(fleet, route, gap - 1), first)
    return (
        arrival + link(fleet, route, last, stop_at(fleet, route, gap)) - leg_at(fleet, route, gap)
    )


@kernel
def _try_gap(fleet: Fleet, number: int, gap: int, element: int, price: float) -> None:
    route = fleet.routes[number]
    before = stop_at(fleet, route, gap - 1)
    set_cursors(fleet, route, before)
    if is_in_time(fleet, route, before, element, stop_at(fleet, route, gap)):
        _offer(fleet, price, number, gap, NONE)


@kernel
def _scan_route(fleet: Fleet, number: int, element: int) -> None:
    route, stops, arcs = fleet.routes[number], fleet.stops, fleet.arcs
    visit, row = fleet.element_costs[route.visits + element], element * len(fleet.elements)
    arrivals, departures, base = route.arcs_in + row, route.arcs_out + row, route.base
    for place in range(base + 1, base + (route.count if route.near_in == fleet.scan else 0)):
        detour = (
            arcs[arrivals + stops[place - 1]] + arcs[departures + stops[place]] - fleet.legs[place]
        )
        if visit + detour < fleet.bar:
            _try_gap(fleet, number, place - base, element, visit + detour)
    for end in range(1 + (route.count > 0)):
        gap = end * route.count
        price = visit + _detour(fleet, route, gap, element, element)
        if price < fleet.bar:
            _try_gap(fleet, number, gap, element, price)


@kernel
def _scan_for_partner(fleet: Fleet, number: int, gap: int, element: int, visits: float) -> None:
    """With the element in a gap and the cursors at it, try its partner in each later one."""
    route, partner = fleet.routes[number], fleet.elements[element].partner
    price = (
        visits + _detour(fleet, route, gap, element, partner) + link(fleet, route, element, partner)
    )
    first_price, before = visits + _detour(fleet, route, gap, element, element), element
    for second_gap in range(gap, route.count + 1):
        after = stop_at(fleet, route, second_gap)
        if second_gap > gap:
            price = first_price + _detour(fleet, route, second_gap, partner, partner)
        if price < fleet.bar and is_in_time(fleet, route, before, partner, after):
            _offer(fleet, price, number, gap, second_gap)
        if after == NONE or not advance_cursors(fleet, route, before, after):
            return
        before = after


@kernel
def _scan_route_for_pair(fleet: Fleet, number: int, element: int) -> None:
    route, partner = fleet.routes[number], fleet.elements[element].partner
    visits = (
        fleet.element_costs[route.visits + element] + fleet.element_costs[route.visits + partner]
    )
    for gap in range(route.count + 1):
        if visits + _detour(fleet, route, gap, element, element) < fleet.bar:
            before = stop_at(fleet, route, gap - 1)
            set_cursors(fleet, route, before)
            if advance_cursors(fleet, route, before, element):
                _scan_for_partner(fleet, number, gap, element, visits)


@kernel
def _has_room(fleet: Fleet, number: int, element: int, partner: int) -> bool:
    kinds = fleet.load_kinds
    for kind in range(kinds):
        weight = fleet.weights[element * kinds + kind]
        weight += 0.0 if partner == NONE else fleet.weights[partner * kinds + kind]
        if weight > fleet.rooms[number * kinds + kind]:
            return False
    return True


@kernel
def _scan(fleet: Fleet, number: int, element: int, partner: int) -> None:
    route = fleet.routes[number]
    if route.count == 0:
        if fleet.used_routes >= fleet.most_routes or fleet.tried_kinds[route.kind] == fleet.scan:
            return
        fleet.tried_kinds[route.kind] = fleet.scan
    if partner == NONE:
        _scan_route(fleet, number, element)
    else:
        _scan_route_for_pair(fleet, number, element)


@kernel
def _scan_fleet(fleet: Fleet, element: int) -> None:
    # Its previous route gives a tight bound, which prunes the others.
    partner, home = fleet.elements[element].partner, fleet.elements[element].old_route
    if home != NONE and _has_room(fleet, home, element, partner):
        fleet.routes[home].near_in = fleet.scan
        _scan(fleet, home, element, partner)
    for number in range(min(fleet.reach + 1, len(fleet.routes))):
        if _has_room(fleet, number, element, partner) and number != home:
            _scan(fleet, number, element, partner)


@kernel
def find_insertions(fleet: Fleet, element: int, wanted: int) -> None:
    """Routes that pass no near element are tried only at their ends, unless nothing else fits."""
    fleet.insertion_count, fleet.wanted_insertions, fleet.bar = 0, wanted, math.inf
    fleet.scan += 1
    row, is_surrounded = element * fleet.neighbour_count, False
    for rank in range(1, min(tuning.NEAR_ELEMENTS, fleet.neighbour_count)):
        number = fleet.elements[fleet.neighbours[row + rank]].route
        fleet.routes[max(number, 0)].near_in = fleet.scan
        is_surrounded |= number != NONE
    if is_surrounded and fleet.missing_count == 0:
        _scan_fleet(fleet, element)
    if fleet.insertion_count == 0:
        fleet.scan += 1
        for number in range(min(fleet.reach + 1, len(fleet.routes))):
            fleet.routes[number].near_in = fleet.scan
        _scan_fleet(fleet, element)
