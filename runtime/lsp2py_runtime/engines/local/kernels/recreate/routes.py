"""Taking elements out of collections and putting them in, with what is known of each kept true."""

from __future__ import annotations

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.kernels.evaluate.collections import (
    count_of,
    item_at,
    owner_of,
    position_of,
    set_aside,
    splice,
    tell_positions,
)
from lsp2py_runtime.engines.local.kernels.evaluate.numbers import set_number, shift, value_of
from lsp2py_runtime.engines.local.kernels.evaluate.propagation import propagate
from lsp2py_runtime.engines.local.kernels.recreate.timelines import set_departure
from lsp2py_runtime.engines.local.recreate_state import Insertion, Recreation, Route
from lsp2py_runtime.engines.local.state import NONE, Family, Search


@kernel
def family_of(search: Search, owner: int) -> Family:
    return search.families[search.collections[owner].family]


@kernel
def partner_of(state: Recreation, element: int) -> int:
    partners = state.fleets[state.fleet].partners
    return NONE if partners == NONE else state.partners[partners + element].element


@kernel
def may_save(state: Recreation) -> bool:
    """Whether insertions in the step's fleet have often lowered its priced arcs."""
    return state.is_priced != 0 and state.savings[state.fleet] > tuning.RARE_SAVINGS


@kernel
def has_prizes(state: Recreation) -> bool:
    """Whether the estimates tell which of the optional elements are worth their place."""
    fleet = state.fleets[state.fleet]
    return may_save(state) and not (fleet.is_closed or fleet.is_shared)


@kernel
def tied_decision(state: Recreation, owner: int, row: int, element: int) -> int:
    route = state.routes[owner]
    if row >= route.tie_count:
        return NONE
    return state.ties[route.first_tie + row * state.size + element]


@kernel
def amount_of(search: Search, owner: int, element: int) -> float:
    decision = tied_decision(search.recreation, owner, 0, element)
    return 0.0 if decision == NONE else value_of(search, decision)


@kernel
def set_amount(search: Search, owner: int, element: int, amount: float) -> None:
    decision = tied_decision(search.recreation, owner, 0, element)
    if decision != NONE:
        shift(search, decision, amount - value_of(search, decision))


@kernel
def list_as_loose(state: Recreation, element: int, home: int, amount: float) -> None:
    """Amounts of one element add up."""
    for index in range(state.loose_count if amount > 0 and state.may_split else 0):
        if state.loose[index].element == element:
            state.loose[index].amount += amount
            return
    loose = state.loose[state.loose_count]
    loose.element, loose.home, loose.amount = element, home, amount
    state.loose_count += 1


@kernel
def arc_cost(search: Search, route: Route, before: int, after: int) -> float:
    """Either may be NONE, for the route's end."""
    size = search.recreation.size
    if before == NONE:
        return 0.0 if after == NONE else search.route_costs[route.end_costs + after]
    if after == NONE:
        return search.route_costs[route.end_costs + size + before]
    column = search.neighbours[route.columns + after]
    return search.route_costs[route.arcs_out + before * size + column]


@kernel
def take_out(search: Search, owner: int, start: int, count: int) -> None:
    """Move some items to the pool and list them as loose. Of a pair, only the first is listed."""
    state, pool = search.recreation, family_of(search, owner).pool
    partners = state.fleets[state.fleet].partners
    for position in range(start, start + count):
        element = item_at(search, owner, position)
        if partners == NONE or not state.partners[partners + element].is_earlier:
            list_as_loose(state, element, owner, amount_of(search, owner, element))
        for row in range(state.routes[owner].tie_count):
            decision = tied_decision(state, owner, row, element)
            if decision != NONE:
                set_number(search, decision, search.variables[decision].low)
    set_aside(search, owner, start, count, False, 0)
    splice(search, owner, start, count, 0, 0)
    splice(search, pool, count_of(search, pool), 0, 0, count)
    state.routes[owner].is_edited = 1


@kernel
def _put_in(search: Search, owner: int, gap: int, element: int) -> None:
    family = family_of(search, owner)
    splice(search, family.pool, position_of(search, family, element), 1, 0, 0)
    search.spare_items[0] = element
    splice(search, owner, gap, 0, 0, 1)


@kernel
def insert(search: Search, insertion: Insertion, element: int) -> None:
    partner = partner_of(search.recreation, element)
    if partner != NONE:
        _put_in(search, insertion.route, insertion.second_gap, partner)
    _put_in(search, insertion.route, insertion.gap, element)
    search.recreation.routes[insertion.route].is_edited = 1


@kernel
def is_pooled(search: Search, owner: int, element: int) -> bool:
    """Whether no collection of this one's family holds an element."""
    family = family_of(search, owner)
    return owner_of(search, family, element) == family.pool


@kernel
def _follow_order(search: Search, owner: int) -> None:
    state = search.recreation
    route = state.routes[owner]
    route.is_edited = 0
    tell_positions(search, search.collections[owner], 0, state.size)
    for index in range(route.first_timeline, route.end_timeline):
        if state.limits[index].departure != NONE:
            set_departure(search, owner, state.limits[index])


@kernel
def evaluate_route(search: Search, owner: int) -> None:
    """Propagate the edits so far, with a departure to suit one collection's new order."""
    _follow_order(search, owner)
    propagate(search)
    search.recreation.work += 30 + 2 * count_of(search, owner)


@kernel
def evaluate_all(search: Search) -> None:
    state = search.recreation
    fleet = state.fleets[state.fleet]
    for owner in range(fleet.first_route, fleet.end_route):
        if state.routes[owner].is_edited:
            _follow_order(search, owner)
            state.work += 30 + 2 * count_of(search, owner)
    propagate(search)
