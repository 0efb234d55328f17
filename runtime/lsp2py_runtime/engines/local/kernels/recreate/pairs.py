"""Ranking the places in one list for an element and its partner, which comes later."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.kernels.recreate.offers import offer
from lsp2py_runtime.engines.local.kernels.recreate.routes import arc_cost, partner_of
from lsp2py_runtime.engines.local.kernels.recreate.timelines import (
    lateness,
    price_in_time,
    stop_at,
    timely_gaps,
    value_after,
)
from lsp2py_runtime.engines.local.kernels.rng import random_fraction
from lsp2py_runtime.engines.local.recreate_state import Recreation, Route
from lsp2py_runtime.engines.local.state import NONE, Search


@kernel
def _detour(search: Search, route: Route, gap: int, first: int, last: int) -> float:
    state, costs = search.recreation, search.route_costs
    if route.arcs_out == NONE:
        return random_fraction(search.rng)
    leg = state.legs[route.first_leg + gap]
    if 0 < gap < route.count:
        before = state.legs[route.first_leg + gap - 1].column
        there = costs[route.arcs_in + first * state.size + before]
        return there + costs[route.arcs_out + last * state.size + leg.column] - leg.cost
    there = arc_cost(search, route, stop_at(state, route, gap - 1), first)
    return there + arc_cost(search, route, last, stop_at(state, route, gap)) - leg.cost


@kernel
def _advance(state: Recreation, owner: int, before: int, element: int) -> float:
    """Take the cursors on to an element. Gives the price of its own lateness."""
    route, price = state.routes[owner], 0.0
    for index in range(route.first_timeline, route.end_timeline):
        line = state.limits[index]
        value = value_after(state, line, before, line.cursor, element)
        line.cursor = min(value, state.windows[line.windows + element].limit)
        if value > line.cursor:
            price += line.rate * (value - line.cursor)
    return price


@kernel
def _price_of_lateness(search: Search, owner: int, gap: int, before: int, element: int) -> float:
    """For an element that follows the cursors, and is followed by the list from a gap on."""
    state, route, price = search.recreation, search.recreation.routes[owner], 0.0
    for index in range(route.first_timeline, route.end_timeline):
        line = state.limits[index]
        value = value_after(state, line, before, line.cursor, element)
        excess = lateness(state, line, value, element, stop_at(state, route, gap), gap)
        if excess > 0:
            price += line.rate * excess
    return price


@kernel
def _scan_for_partner(
    search: Search, owner: int, gap: int, element: int, own_detour: float, base: float, bar: float
) -> float:
    """With the element in a gap, try its partner in that gap and each later one."""
    state, route = search.recreation, search.recreation.routes[owner]
    partner = partner_of(state, element)
    for index in range(route.first_timeline, route.end_timeline):
        state.limits[index].cursor = state.clocks[state.limits[index].clocks + gap].value
    detour = _detour(search, route, gap, element, partner)
    detour += 0.0 if route.arcs_out == NONE else arc_cost(search, route, element, partner)
    before, last = stop_at(state, route, gap - 1), element
    for second_gap in range(gap, route.count + 1):
        base += _advance(state, owner, before, last)
        state.work += 8
        if base + detour < bar:
            price = base + detour + _price_of_lateness(search, owner, second_gap, last, partner)
            if price < bar:
                bar = offer(search, owner, (gap, second_gap), detour, price)
        if base + own_detour + state.partner_prices[second_gap + 1] >= bar:
            break
        before, last = last, stop_at(state, route, second_gap)
        detour = own_detour + _detour(search, route, second_gap + 1, partner, partner)
    return bar


@kernel
def scan_for_pair(search: Search, owner: int, element: int, base: float) -> None:
    """The two together are taken to cost no less than either would alone."""
    state, route = search.recreation, search.recreation.routes[owner]
    partner, bar = partner_of(state, element), state.bar
    first, end = timely_gaps(state, route, element, bar - base, 0)
    least = state.partner_prices[route.count + 1] = math.inf
    for gap in range(route.count, first - 1, -1):
        detour, wanted = _detour(search, route, gap, partner, partner), min(least, bar - base)
        if detour < wanted:
            least = min(least, price_in_time(state, route, gap, partner, detour, wanted, True))
        state.partner_prices[gap] = least
    for gap in range(first, end):
        if base + state.partner_prices[gap] >= bar:
            break
        detour = _detour(search, route, gap, element, element)
        if (
            base + detour < bar
            and price_in_time(state, route, gap, element, base + detour, bar, True) < bar
        ):
            bar = _scan_for_partner(search, owner, gap, element, detour, base, bar)
    state.work += 2 * route.count
