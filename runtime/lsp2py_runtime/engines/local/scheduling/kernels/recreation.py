"""On a temporal network: a first solution, and ruin and recreate."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local.jit.primitives import entry, kernel
from lsp2py_runtime.engines.local.jit.records import Vector
from lsp2py_runtime.engines.local.kernels.rng import (
    coin,
    happens,
    random_below,
    random_fraction,
)
from lsp2py_runtime.engines.local.scheduling import tuning
from lsp2py_runtime.engines.local.scheduling.kernels.branching import choose, close_disjunctions
from lsp2py_runtime.engines.local.scheduling.kernels.network_solutions import evaluate, keep_times
from lsp2py_runtime.engines.local.scheduling.kernels.paths import reset_windows, restore_windows
from lsp2py_runtime.engines.local.scheduling.kernels.ruin import begin_ruin, open_disjunction, ruin
from lsp2py_runtime.engines.local.scheduling.network_state import (
    Timing,
)
from lsp2py_runtime.engines.local.specialists.common.callback_kernels import copy_score, end_move
from lsp2py_runtime.engines.local.state import NONE
from lsp2py_runtime.structure.scheduling.temporal import ORIGIN

_NO_LIMIT = 2**56


@kernel
def _open_component(timing: Timing, component: int, first: int) -> None:
    """Its disjunctions with the components from `first` to itself, in a ring."""
    begin_ruin(timing)
    count = timing.component_count
    for node in range(1, len(timing.nodes)):
        if timing.nodes[node].component == component:
            for place in range(
                timing.disjunctions_at.first[node], timing.disjunctions_at.first[node + 1]
            ):
                index = timing.disjunctions_at.items[place]
                disjunction, last = timing.disjunctions[index], 0
                for arc in range(
                    timing.first_arcs[disjunction.first_alternative],
                    timing.first_arcs[disjunction.end_alternative],
                ):
                    for end in (timing.arcs[arc].source, timing.arcs[arc].target):
                        last = max(
                            last, (timing.nodes[end].component - first) % count * (end != ORIGIN)
                        )
                if last == (component - first) % count:
                    open_disjunction(timing, index)


@kernel
def _reopen(timing: Timing) -> None:
    for place in range(timing.open_count):
        choose(timing, timing.disjunctions[timing.open[place]], NONE)
    restore_windows(timing, 0)


@entry
def construct(timing: Timing, is_appending: int) -> int:
    """Insert the components one by one. One that finds no way in goes after the others."""
    for index in range(len(timing.disjunctions)):
        choose(timing, timing.disjunctions[index], NONE)
    if not reset_windows(timing, _NO_LIMIT):
        return False
    first = random_below(timing.rng, timing.component_count)
    timing.prefers_slack, timing.noise = coin(timing.rng), tuning.NOISE
    for step in range(timing.component_count):
        component = (first + step) % timing.component_count
        _open_component(timing, component, first)
        timing.trail_size, timing.yielding = 0, component if is_appending else NONE
        if not close_disjunctions(timing, NONE):
            _reopen(timing)
            timing.yielding = component
            if timing.callback.search.must_stop or not close_disjunctions(timing, NONE):
                return False
    for index in range(len(timing.disjunctions)):
        timing.disjunctions[index].kept = timing.disjunctions[index].chosen
    evaluate(timing)
    keep_times(timing)
    return end_move(timing.callback, True)


@kernel
def _tight_disjunction(timing: Timing) -> int:
    """An open one whose kept alternative fixed a time, or NONE."""
    start = random_below(timing.rng, timing.open_count)
    for step in range(timing.open_count):
        index = timing.open[(start + step) % timing.open_count]
        kept = timing.disjunctions[index].kept
        for place in range(timing.first_arcs[kept], timing.first_arcs[kept + 1]):
            arc = timing.arcs[place]
            if timing.nodes[arc.source].kept + arc.lag == timing.nodes[arc.target].kept:
                return index
    return NONE


@kernel
def recreate(timing: Timing, limit: float, score: Vector[float]) -> None:
    """A limit is on the first cost. A step that finds nothing within it counts as just beyond."""
    rng, makespan = timing.rng, int(min(limit, _NO_LIMIT)) if timing.has_makespan else _NO_LIMIT
    timing.work += len(timing.nodes)
    ruin(timing)
    timing.yielding, timing.noise = NONE, 2 * tuning.NOISE * random_fraction(rng)
    timing.prefers_slack = happens(rng, 0.8 if timing.has_makespan else 0.3)
    flipped = _tight_disjunction(timing) if happens(rng, tuning.FLIP_SHARE) else NONE
    timing.is_evaluated = reset_windows(timing, makespan) and close_disjunctions(timing, flipped)
    if timing.is_evaluated:
        evaluate(timing)
        copy_score(timing.callback.measured, score)
    else:
        score[0], score[1] = 0.0 if makespan < _NO_LIMIT else math.inf, limit + 1


@kernel
def settle_network(timing: Timing, is_wanted: bool) -> bool:
    """Keep the step or undo it. Gives whether it was kept."""
    is_kept = timing.is_evaluated != 0 and end_move(timing.callback, is_wanted)
    for place in range(timing.open_count):
        disjunction = timing.disjunctions[timing.open[place]]
        if is_kept:
            disjunction.kept = disjunction.chosen
        else:
            choose(timing, disjunction, disjunction.kept)
    if is_kept:
        keep_times(timing)
    return is_kept
