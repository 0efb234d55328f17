"""Times along a list: how late an insertion would make it, and when it had best begin.

A late element is taken to be on time for those after it, so that lateness is counted once.
"""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.kernels.evaluate.collections import count_of, item_at
from lsp2py_runtime.engines.local.kernels.evaluate.numbers import shift, value_of
from lsp2py_runtime.engines.local.recreate_state import Recreation, Route, RouteLimit
from lsp2py_runtime.engines.local.state import NONE, Search


@kernel
def stop_at(state: Recreation, route: Route, position: int) -> int:
    """As the last survey found it. Beyond either end there is NONE."""
    return state.legs[route.first_leg + position].stop if 0 <= position < route.count else NONE


@kernel
def _step(state: Recreation, line: RouteLimit, before: int, element: int) -> float:
    window = state.windows[line.windows + element]
    if before == NONE:
        return window.lead
    if line.steps == NONE:
        return window.stay
    return window.stay + state.numbers[line.steps_in + element * state.size + before]


@kernel
def value_after(
    state: Recreation, line: RouteLimit, before: int, value: float, element: int
) -> float:
    window = state.windows[line.windows + element]
    if before == NONE:
        return window.start
    return max(value + _step(state, line, before, element), window.floor)


@kernel
def _latest(state: Recreation, line: RouteLimit, element: int, after: int, gap: int) -> float:
    """The most that the value may be at an element, if the list goes on from a gap."""
    window = state.windows[line.windows + element]
    if after == NONE:
        return min(window.limit, window.last_limit)
    latest = state.clocks[line.clocks + gap].latest - state.windows[line.windows + after].stay
    if line.steps != NONE:
        latest -= state.numbers[line.steps + element * state.size + after]
    return min(window.limit, latest)


@kernel
def _survey_span(state: Recreation, route: Route, line: RouteLimit) -> None:
    elapsed, leave_by = 0.0, math.inf
    for gap in range(route.count + 1):
        clock = state.clocks[line.clocks + gap]
        clock.elapsed, clock.leave_by = elapsed, leave_by
        if gap < route.count:
            elapsed += clock.step
            window = state.windows[line.windows + stop_at(state, route, gap)]
            leave_by = min(leave_by, window.limit - elapsed)
    remaining, earliest_end = 0.0, -math.inf
    for gap in range(route.count - 1, -1, -1):
        window = state.windows[line.windows + stop_at(state, route, gap)]
        is_last, clock = gap + 1 == route.count, state.clocks[line.clocks + gap]
        remaining += -window.span if is_last else state.clocks[line.clocks + gap + 1].step
        earliest_end = max(earliest_end, window.floor + remaining)
        clock.remaining, clock.earliest_end = remaining, earliest_end


@kernel
def _survey_values(
    state: Recreation, route: Route, line: RouteLimit, start: int, unchanged: int
) -> None:
    """From a position on. Once it is `unchanged` or later, an old value ends the pass."""
    value = state.clocks[line.clocks + start].value
    for position in range(start, route.count):
        element = state.legs[route.first_leg + position].stop
        window = state.windows[line.windows + element]
        value = max(value + state.clocks[line.clocks + position].step, window.floor)
        value = window.start if position == 0 else value
        if value > window.limit or (position + 1 == route.count and value > window.last_limit):
            route.late_element, value = element, min(value, window.limit)
        clock = state.clocks[line.clocks + position + 1]
        if position >= unchanged and clock.value == value:
            return
        clock.value = value


@kernel
def _survey_latest(state: Recreation, route: Route, line: RouteLimit, end: int, head: int) -> None:
    """Back from a position. Within the head, an old value ends the pass."""
    latest = state.clocks[line.clocks + end].latest
    for position in range(end - 1, -1, -1):
        window = state.windows[line.windows + state.legs[route.first_leg + position].stop]
        latest -= state.clocks[line.clocks + position + 1].step
        latest = window.last_limit if position + 1 == route.count else latest
        latest = max(min(latest, window.limit), window.floor)
        clock = state.clocks[line.clocks + position]
        if position < head and clock.latest == latest:
            return
        clock.latest = latest


@kernel
def survey_timeline(
    state: Recreation,
    route: Route,
    line: RouteLimit,
    unchanged: tuple[int, int],
    old_count: int,
    was_late: bool,
) -> None:
    """So many of the first elements, and of the last, are as before. The legs are up to date."""
    (head, tail), count = unchanged, route.count
    first, stride = (0, 1) if count > old_count else (tail, -1)
    for step in range(tail + 1):
        source = state.clocks[line.clocks + old_count - first - stride * step]
        to = state.clocks[line.clocks + count - first - stride * step]
        to.value, to.latest, to.step = source.value, source.latest, source.step
    for gap in range(head, min(count - tail + 1, count)):
        before, after = stop_at(state, route, gap - 1), stop_at(state, route, gap)
        state.clocks[line.clocks + gap].step = _step(state, line, before, after)
    if was_late:
        _survey_values(state, route, line, 0, count)
    else:
        _survey_values(state, route, line, max(head - 1, 0), count - tail)
    _survey_latest(state, route, line, count - tail, head)
    if line.has_span:
        _survey_span(state, route, line)


@kernel
def lateness(
    state: Recreation, line: RouteLimit, value: float, element: int, after: int, gap: int
) -> float:
    """How late an element with this value makes itself, and the list from a gap on."""
    return max(value - _latest(state, line, element, after, gap), 0.0)


@kernel
def _lateness_before(
    state: Recreation, line: RouteLimit, gap: int, before: int, after: int
) -> float:
    """What is late from a gap on, with nothing put into it."""
    clock, last_limit = (
        state.clocks[line.clocks + gap],
        state.windows[line.windows + before].last_limit,
    )
    return max(clock.value - (last_limit if after == NONE else clock.latest - clock.step), 0.0)


@kernel
def _overrun(
    state: Recreation, line: RouteLimit, gap: int, before: int, element: int, after: int
) -> float:
    """How far the shortest duration, over all departures, would be above its limit."""
    clock, window = state.clocks[line.clocks + gap], state.windows[line.windows + element]
    elapsed = clock.elapsed + _step(state, line, before, element)
    leave_by = min(clock.leave_by, _latest(state, line, element, after, gap) - elapsed)
    remaining, earliest_end = -window.span, -math.inf
    if after != NONE:
        remaining = _step(state, line, element, after) + clock.remaining
        earliest_end = clock.earliest_end
    value = value_after(state, line, before, clock.value, element)
    return max(elapsed + remaining, max(earliest_end, value + remaining) - leave_by, 0.0)


@kernel
def _excess_in_gap(
    state: Recreation, line: RouteLimit, gap: int, before: int, element: int, after: int
) -> float:
    """What an insertion adds to the excess over a timeline's limits."""
    previous = state.clocks[line.clocks + gap].value
    value = value_after(state, line, before, previous, element)
    excess = lateness(state, line, value, element, after, gap)
    if excess > 0 and before != NONE:
        excess = max(excess - _lateness_before(state, line, gap, before, after), 0.0)
    if line.has_span:
        excess += _overrun(state, line, gap, before, element, after)
    return excess


@kernel
def _least_excess(
    state: Recreation, route: Route, line: RouteLimit, gap: int, element: int
) -> float:
    """How late an insertion would be if it took no time."""
    clock, window = state.clocks[line.clocks + gap], state.windows[line.windows + element]
    too_late = clock.value - window.limit if gap > 0 else 0.0
    too_early = window.floor - clock.latest if gap < route.count else 0.0
    return max(too_late, too_early) if line.is_rising else 0.0


@kernel
def price_in_time(
    state: Recreation,
    route: Route,
    gap: int,
    element: int,
    price: float,
    bar: float,
    is_bound: bool,
) -> float:
    """Add the penalties of an insertion to a price, until that reaches the bar.

    A bound leaves out the timelines that a second insertion could bring down again.
    """
    for index in range(route.first_timeline, route.end_timeline):
        line = state.limits[index]
        if price + line.rate * _least_excess(state, route, line, gap, element) >= bar:
            return bar
        if line.is_rising or not is_bound:
            before, after = stop_at(state, route, gap - 1), stop_at(state, route, gap)
            excess = _excess_in_gap(state, line, gap, before, element, after)
            state.work += 4
            if excess > 0:
                price += line.rate * excess
    return price


@kernel
def timely_gaps(
    state: Recreation, route: Route, element: int, budget: float, first: int
) -> tuple[int, int]:
    """The range of gaps where the element's lateness may cost less, but `first` from either end."""
    end = route.count + 1 - first
    for index in range(route.first_timeline, route.end_timeline):
        line = state.limits[index]
        if line.is_rising:
            window, slack = state.windows[line.windows + element], abs(budget) / line.rate
            earliest, latest = window.floor - slack, window.limit + slack
            while first < end - 1 and state.clocks[line.clocks + first].latest < earliest:
                first += 1
            while first < end - 1 and state.clocks[line.clocks + end - 1].value > latest:
                end -= 1
    return first, end


@kernel
def may_join(state: Recreation, route: Route, gap: int, other: Route, other_gap: int) -> bool:
    """Whether one route's head ends before another's tail must begin."""
    lines = min(
        route.end_timeline - route.first_timeline, other.end_timeline - other.first_timeline
    )
    for index in range(lines if gap > 0 and other_gap < other.count else 0):
        line, other_line = (
            state.limits[route.first_timeline + index],
            state.limits[other.first_timeline + index],
        )
        latest = state.clocks[other_line.clocks + other_gap].latest
        if line.is_rising and state.clocks[line.clocks + gap].value > latest:
            return False
    return True


@kernel
def set_departure(search: Search, owner: int, line: RouteLimit) -> None:
    """Leave as late as makes nothing late and does not delay the end: that waits least."""
    state, count = search.recreation, count_of(search, owner)
    if count == 0:
        return
    before, value, elapsed, leave_by = NONE, 0.0, 0.0, math.inf
    for position in range(count):
        element = item_at(search, owner, position)
        value = value_after(state, line, before, value, element)
        elapsed += _step(state, line, before, element)
        leave_by = min(leave_by, state.windows[line.windows + element].limit - elapsed)
        before = element
    end = min(value, state.windows[line.windows + before].last_limit)
    shift(search, line.departure, min(leave_by, end - elapsed) - value_of(search, line.departure))
