"""Ranking the places for an element by their detours, and by the limits that they would exceed.

Where no arcs are known, chance takes the place of the detour.
"""

from __future__ import annotations

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.kernels.evaluate.collections import is_banned, owner_of
from lsp2py_runtime.engines.local.kernels.recreate.offers import offer
from lsp2py_runtime.engines.local.kernels.recreate.pairs import scan_for_pair
from lsp2py_runtime.engines.local.kernels.recreate.routes import is_pooled, partner_of
from lsp2py_runtime.engines.local.kernels.recreate.timelines import (
    price_in_time,
    timely_gaps,
)
from lsp2py_runtime.engines.local.kernels.rng import random_fraction
from lsp2py_runtime.engines.local.recreate_state import Fleet, Loose, Recreation, Route
from lsp2py_runtime.engines.local.state import NONE, Search


@kernel
def _try_gap(
    search: Search, owner: int, gap: int, element: int, detour: float, base: float, bar: float
) -> float:
    state = search.recreation
    price = price_in_time(state, state.routes[owner], gap, element, base + detour, bar, False)
    return offer(search, owner, (gap, gap), detour, price) if price < bar else bar


@kernel
def _scan_inner_gaps(search: Search, owner: int, element: int, base: float, bar: float) -> float:
    state, costs = search.recreation, search.route_costs
    route, row = state.routes[owner], element * state.size
    arcs_in, arcs_out, legs = route.arcs_in + row, route.arcs_out + row, route.first_leg
    first, end = timely_gaps(state, route, element, bar - base, 1)
    before = state.legs[legs + first - 1].column
    for gap in range(first, end):
        leg = state.legs[legs + gap]
        detour = costs[arcs_in + before] + costs[arcs_out + leg.column] - leg.cost
        if base + detour < bar:
            bar = _try_gap(search, owner, gap, element, detour, base, bar)
        before = leg.column
    state.work += 0.4 * (end - first)
    return bar


@kernel
def _scan_ends(search: Search, owner: int, element: int, base: float, bar: float) -> None:
    state, costs = search.recreation, search.route_costs
    route, row = state.routes[owner], element * state.size
    there, back = costs[route.end_costs + element], costs[route.end_costs + state.size + element]
    if route.count == 0:
        if base + there + back < bar:
            _try_gap(search, owner, 0, element, there + back, base, bar)
        return
    front, end = state.legs[route.first_leg], route.first_leg + route.count
    detour = there + costs[route.arcs_out + row + front.column] - front.cost
    if base + detour < bar:
        bar = _try_gap(search, owner, 0, element, detour, base, bar)
    detour = costs[route.arcs_in + row + state.legs[end - 1].column] + back - state.legs[end].cost
    if base + detour < bar:
        _try_gap(search, owner, route.count, element, detour, base, bar)


@kernel
def _scan_without_arcs(search: Search, owner: int, element: int, base: float, bar: float) -> None:
    count = search.recreation.routes[owner].count
    for gap in range(0 if search.collections[owner].is_ordered else count, count + 1):
        chance = random_fraction(search.rng)
        if base + chance < bar:
            bar = _try_gap(search, owner, gap, element, chance, base, bar)
        search.recreation.work += 1


@kernel
def _price_of_entering(search: Search, owner: int, element: int, partner: int) -> float:
    """What it costs wherever in the collection an element goes."""
    state = search.recreation
    route, price = state.routes[owner], 0.0
    for index in range(route.first_load, route.first_timeline):
        load = state.limits[index]
        weight = state.amount if load.weights == NONE else state.numbers[load.weights + element]
        if load.weights == NONE and state.may_split and 0 < load.room < weight:
            price += state.split_cost
            continue
        if partner != NONE and load.weights != NONE:
            weight += state.numbers[load.weights + partner]
        excess = weight - max(load.room, 0.0)
        if excess > 0:
            price += load.rate * excess
    if route.opening_goal != NONE and route.count == 0:
        goal = search.goals[route.opening_goal]
        cost = goal.current + route.opening_cost * (state.use_change + 1)
        if not goal.is_capped or cost > goal.best - goal.margin:
            price += route.opening_cost * goal.weight / state.arc_rate
    return min(price, tuning.DEAREST_INSERTION)


@kernel
def _may_enter(search: Search, fleet: Fleet, owner: int, element: int) -> bool:
    if fleet.has_bans and is_banned(search, owner, element):
        return False
    return fleet.is_closed != 0 or is_pooled(search, owner, element)


@kernel
def _scan(search: Search, fleet: Fleet, owner: int, element: int, partner: int) -> None:
    """Along a whole collection, once in a scan."""
    state = search.recreation
    route, base = state.routes[owner], _price_of_entering(search, owner, element, partner)
    route.near_in = state.scan
    state.work += 3
    if (base > 0 and base >= state.bar) or not _may_enter(search, fleet, owner, element):
        return
    if partner != NONE:
        if is_pooled(search, owner, partner):
            scan_for_pair(search, owner, element, base)
    elif route.arcs_out == NONE:
        _scan_without_arcs(search, owner, element, base, state.bar)
    else:
        bar = state.bar
        if route.count > 1:
            bar = _scan_inner_gaps(search, owner, element, base, bar)
        _scan_ends(search, owner, element, base, bar)


@kernel
def _may_fit(state: Recreation, route: Route, element: int) -> bool:
    """A quick test of the first load, since most routes are too full."""
    if route.first_load == route.first_timeline or state.limits[route.first_load].weights == NONE:
        return True
    load = state.limits[route.first_load]
    excess = state.numbers[load.weights + element] - max(load.room, 0.0)
    return load.rate * excess <= max(state.bar, 0.0)


@kernel
def _note_candidate(state: Recreation, owner: int, element: int, count: int) -> int:
    """Once in a scan. It has no branch that the processor would mispredict. Gives the new count."""
    route, state.candidates[count] = state.routes[owner], owner
    is_new, route.near_in = route.near_in != state.scan, state.scan
    return count + (is_new & _may_fit(state, route, element))


@kernel
def _scan_near_routes(search: Search, fleet: Fleet, element: int) -> None:
    state, family, count = search.recreation, search.families[fleet.first_family], 0
    state.routes[family.pool].near_in = state.scan
    if state.closing_route != NONE:
        state.routes[state.closing_route].near_in = state.scan
    row = family.first_neighbour + element * family.neighbour_count
    for rank in range(min(family.neighbour_count, tuning.NEAR_ELEMENTS)):
        owner = owner_of(search, family, search.neighbours[row + rank])
        count = _note_candidate(state, owner, element, count)
    for index in range(count):
        _scan(search, fleet, state.candidates[index], element, NONE)


@kernel
def _scan_far_routes(search: Search, fleet: Fleet, element: int) -> None:
    """Only at their ends."""
    state, count = search.recreation, 0
    for index in range(state.open_count):
        count = _note_candidate(state, state.open_routes[index], element, count)
    for index in range(count):
        owner = state.candidates[index]
        base = _price_of_entering(search, owner, element, NONE)
        if base <= max(state.bar, 0.0) and _may_enter(search, fleet, owner, element):
            _scan_ends(search, owner, element, base, state.bar)
    state.work += state.open_count


@kernel
def find_insertions(search: Search, loose: Loose, most: int, in_a_route: int, bar: float) -> None:
    """List the cheapest few in order. The element's old collection goes first, for a tight bar."""
    state, element = search.recreation, loose.element
    fleet, partner = state.fleets[state.fleet], partner_of(state, element)
    state.insertion_count, state.most_insertions, state.most_in_a_route = 0, most, in_a_route
    state.scan, state.bar, state.amount = state.scan + 1, bar, loose.amount
    state.work += 10
    if loose.home != NONE:
        _scan(search, fleet, loose.home, element, partner)
    family = search.families[fleet.first_family]
    has_far_routes = state.open_count > tuning.FEW_ROUTES and family.neighbour_count > 0
    is_waiting = state.closing_route != NONE and loose.home == NONE
    if has_far_routes and partner == NONE and not (fleet.is_shared or is_waiting):
        _scan_near_routes(search, fleet, element)
        if state.insertion_count < most or state.bar > state.good_price:
            _scan_far_routes(search, fleet, element)
        return
    for index in range(state.open_count):
        if state.open_routes[index] != loose.home:
            _scan(search, fleet, state.open_routes[index], element, partner)
