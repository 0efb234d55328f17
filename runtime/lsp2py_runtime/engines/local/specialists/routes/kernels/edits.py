"""Taking stops out of routes and putting them in, so that a whole step can be undone."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.specialists.routes.kernels.timing import retime
from lsp2py_runtime.engines.local.specialists.routes.state import Fleet, Route
from lsp2py_runtime.engines.local.state import NONE


@kernel
def stop_at(fleet: Fleet, route: Route, position: int) -> int:
    return fleet.stops[route.base + position] if 0 <= position < route.count else NONE


@kernel
def position_of(fleet: Fleet, route: Route, element: int) -> int:
    position = 0
    while fleet.stops[route.base + position] != element:
        position += 1
    return position


@kernel
def link(fleet: Fleet, route: Route, before: int, after: int) -> float:
    """The cost between two neighbours, either of which may be the route's end."""
    if before == NONE:
        return 0.0 if after == NONE else fleet.element_costs[route.first + after]
    if after == NONE:
        return fleet.element_costs[route.last + before]
    return fleet.arcs[route.arcs_out + before * len(fleet.elements) + after]


@kernel
def leg_at(fleet: Fleet, route: Route, gap: int) -> float:
    if 0 < gap < route.count:
        return fleet.legs[route.base + gap]
    return link(fleet, route, stop_at(fleet, route, gap - 1), stop_at(fleet, route, gap))


@kernel
def _note_change(fleet: Fleet, number: int) -> None:
    route = fleet.routes[number]
    if route.changed_at == fleet.step:
        return
    route.changed_at, route.old_count, route.old_cost = fleet.step, route.count, route.cost
    fleet.changed[fleet.changed_count] = number
    fleet.changed_count += 1
    for place in range(route.base, route.base + route.count):
        fleet.old_stops[place], fleet.old_legs[place] = fleet.stops[place], fleet.legs[place]
    for place in range(number * fleet.load_kinds, (number + 1) * fleet.load_kinds):
        fleet.old_rooms[place] = fleet.rooms[place]


@kernel
def loosen(fleet: Fleet, index: int) -> None:
    """List an element among those that this step is to insert."""
    element = fleet.elements[index]
    if element.moved_at != fleet.step:
        element.moved_at, element.old_route = fleet.step, element.route
        fleet.loose[fleet.loose_count] = index
        fleet.loose_count += 1


@kernel
def _book(fleet: Fleet, number: int, index: int, sign: int, detour: float) -> None:
    """Account for an element that enters a route, or with a sign of -1 leaves it."""
    route, element, kinds = fleet.routes[number], fleet.elements[index], fleet.load_kinds
    for kind in range(kinds):
        fleet.rooms[number * kinds + kind] -= sign * fleet.weights[index * kinds + kind]
    price = sign * (detour + fleet.element_costs[route.visits + index])
    route.cost += price
    fleet.cost += price - (sign * element.absence_cost if element.absence_cost < math.inf else 0.0)
    fleet.used_routes += int(route.count == 0) - int(route.count + sign == 0)
    route.count += sign
    element.route = number if sign > 0 else NONE


@kernel
def take_out(fleet: Fleet, number: int, position: int) -> None:
    """The caller must retime the route."""
    _note_change(fleet, number)
    route = fleet.routes[number]
    element = fleet.stops[route.base + position]
    shortcut = link(
        fleet, route, stop_at(fleet, route, position - 1), stop_at(fleet, route, position + 1)
    )
    detour = leg_at(fleet, route, position) + leg_at(fleet, route, position + 1) - shortcut
    for place in range(route.base + position, route.base + route.count - 1):
        fleet.stops[place], fleet.legs[place] = fleet.stops[place + 1], fleet.legs[place + 1]
    fleet.legs[route.base + position] = shortcut
    loosen(fleet, element)
    _book(fleet, number, element, -1, detour)


@kernel
def put_in(fleet: Fleet, number: int, gap: int, element: int) -> None:
    """The caller must retime the route."""
    _note_change(fleet, number)
    route = fleet.routes[number]
    arrival = link(fleet, route, stop_at(fleet, route, gap - 1), element)
    departure = link(fleet, route, element, stop_at(fleet, route, gap))
    detour = arrival + departure - leg_at(fleet, route, gap)
    for place in range(route.base + route.count, route.base + gap, -1):
        fleet.stops[place], fleet.legs[place] = fleet.stops[place - 1], fleet.legs[place - 1]
    fleet.stops[route.base + gap] = element
    fleet.legs[route.base + gap], fleet.legs[route.base + gap + 1] = arrival, departure
    _book(fleet, number, element, 1, detour)
    fleet.reach = max(fleet.reach, number + 1)


@kernel
def begin_step(fleet: Fleet) -> None:
    fleet.step += 1
    fleet.loose_count = fleet.changed_count = 0


@kernel
def undo_step(fleet: Fleet, old_cost: float) -> None:
    for index in range(fleet.changed_count):
        number = fleet.changed[index]
        route = fleet.routes[number]
        fleet.used_routes += int(route.old_count > 0) - int(route.count > 0)
        route.count, route.cost = route.old_count, route.old_cost
        for place in range(route.base, route.base + route.count):
            fleet.stops[place], fleet.legs[place] = fleet.old_stops[place], fleet.old_legs[place]
        for place in range(number * fleet.load_kinds, (number + 1) * fleet.load_kinds):
            fleet.rooms[place] = fleet.old_rooms[place]
        retime(fleet, route)
    for index in range(fleet.loose_count):
        element = fleet.elements[fleet.loose[index]]
        element.route = element.old_route
    fleet.cost = old_cost


@kernel
def is_sound(fleet: Fleet, number: int) -> bool:
    """Taking a stop out may break a limit too, if weights are negative or detours save time."""
    for place in range(number * fleet.load_kinds, (number + 1) * fleet.load_kinds):
        if fleet.rooms[place] < 0:
            return False
    return not fleet.routes[number].is_late
