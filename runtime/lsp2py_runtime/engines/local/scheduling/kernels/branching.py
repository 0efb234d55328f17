"""Choosing alternatives for the open disjunctions, by a depth-first search that soon gives up."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.kernels.rng import (
    random_fraction,
)
from lsp2py_runtime.engines.local.scheduling import tuning
from lsp2py_runtime.engines.local.scheduling.kernels.paths import add_arc, lag_of, restore_windows
from lsp2py_runtime.engines.local.scheduling.network_state import (
    DisjunctionRecord,
    Timing,
)
from lsp2py_runtime.engines.local.state import NONE

_LARGE = 2**60


@kernel
def choose(timing: Timing, disjunction: DisjunctionRecord, alternative: int) -> None:
    """Switch the arcs, without narrowing any window. NONE opens the disjunction."""
    if disjunction.chosen != NONE:
        for arc in range(
            timing.first_arcs[disjunction.chosen], timing.first_arcs[disjunction.chosen + 1]
        ):
            timing.arcs[arc].is_active = 0
    disjunction.chosen = alternative
    if alternative != NONE:
        for arc in range(timing.first_arcs[alternative], timing.first_arcs[alternative + 1]):
            timing.arcs[arc].is_active = 1


@kernel
def delay_and_slack(timing: Timing, alternative: int) -> tuple[int, int]:
    """How far it would delay a node, and how much room it would leave."""
    delay, slack = -_LARGE, _LARGE
    for index in range(timing.first_arcs[alternative], timing.first_arcs[alternative + 1]):
        arc = timing.arcs[index]
        reach, target = (
            timing.nodes[arc.source].earliest + lag_of(timing, arc),
            timing.nodes[arc.target],
        )
        delay, slack = max(delay, reach - target.earliest), min(slack, target.latest - reach)
    return delay, slack


@kernel
def nearest_alternative(timing: Timing, disjunction: DisjunctionRecord) -> int:
    """The one that delays least."""
    nearest, least = NONE, _LARGE
    for alternative in range(disjunction.first_alternative, disjunction.end_alternative):
        delay = delay_and_slack(timing, alternative)[0]
        if delay < least:
            nearest, least = alternative, delay
    return nearest


@kernel
def _urgency(timing: Timing, disjunction: DisjunctionRecord) -> int:
    """Lower for one with less room; `_LARGE` if the earliest times satisfy it."""
    most, possible = -_LARGE, 0
    for alternative in range(disjunction.first_alternative, disjunction.end_alternative):
        delay, slack = delay_and_slack(timing, alternative)
        if delay <= 0:
            return _LARGE
        most, possible = max(most, slack), possible + (slack >= 0)
    if possible < 2:
        return possible - _LARGE
    if timing.prefers_slack:
        return most
    return timing.nodes[
        timing.arcs[timing.first_arcs[disjunction.first_alternative]].source
    ].earliest


@kernel
def _most_urgent(timing: Timing) -> int:
    found, lowest = NONE, _LARGE
    timing.work += timing.open_count
    for place in range(timing.open_count):
        disjunction = timing.disjunctions[timing.open[place]]
        urgency = _urgency(timing, disjunction) if disjunction.chosen == NONE else _LARGE
        if urgency < lowest:
            found, lowest = timing.open[place], urgency
    return found


@kernel
def _best_untried(timing: Timing, disjunction: DisjunctionRecord, tried: int) -> int:
    best, highest = NONE, -math.inf
    for alternative in range(disjunction.first_alternative, disjunction.end_alternative):
        delay, slack = delay_and_slack(timing, alternative)
        if slack >= 0 and not tried >> (alternative - disjunction.first_alternative) & 1:
            score = slack if timing.prefers_slack else -delay
            noisy = score + timing.noise * abs(delay) * (2 * random_fraction(timing.rng) - 1)
            delayed = timing.nodes[timing.arcs[timing.first_arcs[alternative]].target]
            noisy += _LARGE * (delayed.component == timing.yielding)
            if noisy > highest:
                best, highest = alternative, noisy
    return best


@kernel
def _try(timing: Timing, disjunction: DisjunctionRecord, alternative: int) -> bool:
    disjunction.chosen = alternative
    for arc in range(timing.first_arcs[alternative], timing.first_arcs[alternative + 1]):
        if not add_arc(timing, timing.arcs[arc]):
            return False
    return True


@kernel
def _begin_branch(timing: Timing, depth: int, disjunction: int, tried: int) -> None:
    branch = timing.branches[depth]
    branch.disjunction, branch.tried, branch.trail_size = disjunction, tried, timing.trail_size


@kernel
def close_disjunctions(timing: Timing, reversed_one: int) -> bool:
    """`reversed_one` must not get its kept alternative, unless it is NONE."""
    depth = failures = 0
    if reversed_one == NONE:
        _begin_branch(timing, 0, _most_urgent(timing), 0)
    else:
        first = timing.disjunctions[reversed_one]
        _begin_branch(timing, 0, reversed_one, 1 << (first.kept - first.first_alternative))
    while timing.branches[depth].disjunction != NONE:
        branch = timing.branches[depth]
        disjunction = timing.disjunctions[branch.disjunction]
        choose(timing, disjunction, NONE)
        restore_windows(timing, branch.trail_size)
        alternative = _best_untried(timing, disjunction, branch.tried)
        if alternative == NONE:
            depth, failures = depth - 1, failures + (branch.tried == 0)
        else:
            branch.tried |= 1 << (alternative - disjunction.first_alternative)
            if _try(timing, disjunction, alternative):
                depth += 1
                _begin_branch(timing, depth, _most_urgent(timing), 0)
            else:
                failures += 1
        if depth < 0 or failures > tuning.MOST_FAILURES:
            return False
    for place in range(timing.open_count):
        disjunction = timing.disjunctions[timing.open[place]]
        if disjunction.chosen == NONE:
            choose(timing, disjunction, nearest_alternative(timing, disjunction))
    return True
