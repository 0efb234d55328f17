"""Bringing a collection's legs, loads and clocks up to date, at the cost of what has changed."""

from __future__ import annotations

from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.kernels.evaluate.collections import count_of, item_at
from lsp2py_runtime.engines.local.kernels.recreate.routes import amount_of, arc_cost
from lsp2py_runtime.engines.local.kernels.recreate.timelines import stop_at, survey_timeline
from lsp2py_runtime.engines.local.recreate_state import RouteLimit
from lsp2py_runtime.engines.local.state import NONE, Search


@kernel
def _unchanged_ends(search: Search, owner: int) -> tuple[int, int]:
    """How many of its first items, and of its last, are as the last survey found them."""
    route, legs = search.recreation.routes[owner], search.recreation.legs
    items, count = search.collections[owner].sequence + 1, count_of(search, owner)
    common, head, tail = min(count, route.count), 0, 0
    while head < common and legs[route.first_leg + head].stop == search.memory[items + head]:
        head += 1
    last_leg, last_item = route.first_leg + route.count - 1, items + count - 1
    while head + tail < common and legs[last_leg - tail].stop == search.memory[last_item - tail]:
        tail += 1
    return head, tail


@kernel
def _survey_load(search: Search, owner: int, load: RouteLimit, head: int, tail: int) -> None:
    state, count = search.recreation, count_of(search, owner)
    route, room = state.routes[owner], load.capacity
    if load.weights == NONE:
        for position in range(count):
            room -= amount_of(search, owner, item_at(search, owner, position))
    else:
        room = load.room if head + tail > 0 else room
        for position in range(head, route.count - tail if head + tail > 0 else 0):
            room += state.numbers[load.weights + stop_at(state, route, position)]
        for position in range(head, count - tail):
            room -= state.numbers[load.weights + item_at(search, owner, position)]
    load.room = room


@kernel
def _survey_legs(search: Search, owner: int, head: int, tail: int) -> None:
    state, count = search.recreation, count_of(search, owner)
    route, legs, change = state.routes[owner], state.legs, 0.0
    old_end, new_end = route.first_leg + route.count, route.first_leg + count
    for place in range(route.first_leg + head, old_end - tail + 1):
        change -= legs[place].cost
    first, stride = (0, 1) if count > route.count else (tail - 1, -1)
    for step in range(tail):
        source, to = legs[old_end - first - stride * step], legs[new_end - first - stride * step]
        to.stop, to.column, to.cost = source.stop, source.column, source.cost
    route.count, before = count, stop_at(state, route, head - 1)
    for gap in range(head, count - tail + 1):
        leg = legs[route.first_leg + gap]
        leg.stop = item_at(search, owner, gap) if gap < count else NONE
        if route.arcs_out != NONE:
            leg.column = search.neighbours[route.columns + max(leg.stop, 0)]
            leg.cost = arc_cost(search, route, before, leg.stop)
        change, before = change + leg.cost, leg.stop
    state.arc_change += change


@kernel
def survey(search: Search, owner: int) -> None:
    state, count = search.recreation, count_of(search, owner)
    route, (head, tail) = state.routes[owner], _unchanged_ends(search, owner)
    old_count, route.surveyed_in = route.count, search.move
    for index in range(route.first_load, route.first_timeline):
        _survey_load(search, owner, state.limits[index], head, tail)
    state.work += 4 + 0.1 * count
    if head == count == old_count:
        return
    _survey_legs(search, owner, head, tail)
    was_late, route.late_element = route.late_element != NONE, NONE
    for index in range(route.first_timeline, route.end_timeline):
        survey_timeline(state, route, state.limits[index], (head, tail), old_count, was_late)
    state.use_change += int(count > 0) - int(old_count > 0)
    state.work += 4 + count * (0.2 + 0.5 * (route.end_timeline - route.first_timeline))
