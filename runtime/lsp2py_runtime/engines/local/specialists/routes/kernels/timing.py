"""Timelines along routes: keeping them up to date, and testing an insertion in constant time."""

from __future__ import annotations

from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.specialists.routes.state import Fleet, Route, TimelineRecord
from lsp2py_runtime.engines.local.state import NONE


@kernel
def _step(fleet: Fleet, line: TimelineRecord, before: int, element: int) -> float:
    stay = fleet.windows[line.windows + element].stay
    if line.steps == NONE:
        return stay
    return stay + fleet.steps[line.steps + before * len(fleet.elements) + element]


@kernel
def _value_after(
    fleet: Fleet, line: TimelineRecord, before: int, value: float, element: int
) -> float:
    window = fleet.windows[line.windows + element]
    if before == NONE:
        return window.start
    return max(value + _step(fleet, line, before, element), window.floor)


@kernel
def _latest(fleet: Fleet, line: TimelineRecord, element: int, after: int) -> float:
    window = fleet.windows[line.windows + element]
    if after == NONE:
        return min(window.limit, window.last_limit)
    latest = fleet.clocks[line.clocks + after].latest
    return min(window.limit, latest - _step(fleet, line, element, after))


@kernel
def retime(fleet: Fleet, route: Route) -> None:
    route.is_late = 0
    for index in range(route.first_timeline, route.end_timeline):
        line, neighbour, value = fleet.timelines[index], NONE, 0.0
        for place in range(route.base, route.base + route.count):
            value = _value_after(fleet, line, neighbour, value, fleet.stops[place])
            neighbour = fleet.stops[place]
            fleet.clocks[line.clocks + neighbour].value = value
            route.is_late |= value > fleet.windows[line.windows + neighbour].limit
        if neighbour != NONE:
            route.is_late |= value > fleet.windows[line.windows + neighbour].last_limit
        neighbour = NONE
        for place in range(route.base + route.count - 1, route.base - 1, -1):
            element = fleet.stops[place]
            fleet.clocks[line.clocks + element].latest = _latest(fleet, line, element, neighbour)
            neighbour = element


@kernel
def set_cursors(fleet: Fleet, route: Route, element: int) -> None:
    for index in range(route.first_timeline, route.end_timeline):
        line = fleet.timelines[index]
        line.cursor = 0.0 if element == NONE else fleet.clocks[line.clocks + element].value


@kernel
def advance_cursors(fleet: Fleet, route: Route, before: int, element: int) -> bool:
    """Go on to an element. Gives whether that is within its own limits."""
    for index in range(route.first_timeline, route.end_timeline):
        line = fleet.timelines[index]
        line.cursor = _value_after(fleet, line, before, line.cursor, element)
        if line.cursor > fleet.windows[line.windows + element].limit:
            return False
    return True


@kernel
def is_in_time(fleet: Fleet, route: Route, before: int, element: int, after: int) -> bool:
    """Whether an element fits between two stops, with the cursors at the first."""
    for index in range(route.first_timeline, route.end_timeline):
        line = fleet.timelines[index]
        if _value_after(fleet, line, before, line.cursor, element) > _latest(
            fleet, line, element, after
        ):
            return False
    return True
