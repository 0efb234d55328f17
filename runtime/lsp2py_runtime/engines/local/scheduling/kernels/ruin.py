"""Opening the disjunctions of some nodes: of a few components, or of a window of time."""

from __future__ import annotations

from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.kernels.rng import (
    coin,
    happens,
    random_below,
)
from lsp2py_runtime.engines.local.scheduling import tuning
from lsp2py_runtime.engines.local.scheduling.kernels.branching import choose
from lsp2py_runtime.engines.local.scheduling.network_state import (
    Incidence,
    Timing,
)
from lsp2py_runtime.engines.local.state import NONE
from lsp2py_runtime.structure.scheduling.temporal import ORIGIN


@kernel
def begin_ruin(timing: Timing) -> None:
    timing.ruins += 1
    timing.ruined_count = timing.open_count = 0


@kernel
def _take(timing: Timing, node: int) -> None:
    if node != ORIGIN and timing.nodes[node].last_ruin != timing.ruins:
        timing.nodes[node].last_ruin = timing.ruins
        timing.ruined[timing.ruined_count] = node
        timing.ruined_count += 1


@kernel
def _take_joined(timing: Timing, node: int, arcs: Incidence) -> None:
    """The fixed arcs come before those of all alternatives."""
    for place in range(arcs.first[node], arcs.first[node + 1]):
        if arcs.items[place] >= timing.first_arcs[0]:
            break
        _take(timing, timing.arcs[arcs.items[place]].source)
        _take(timing, timing.arcs[arcs.items[place]].target)


@kernel
def _take_around(timing: Timing, seed: int, most: int) -> None:
    """Breadth first, along the fixed arcs."""
    place, end = timing.ruined_count, timing.ruined_count + most
    _take(timing, seed)
    while place < timing.ruined_count < end:
        _take_joined(timing, timing.ruined[place], timing.arcs_out)
        _take_joined(timing, timing.ruined[place], timing.arcs_in)
        place += 1


@kernel
def open_disjunction(timing: Timing, index: int) -> None:
    disjunction = timing.disjunctions[index]
    if disjunction.last_ruin != timing.ruins:
        disjunction.last_ruin = timing.ruins
        choose(timing, disjunction, NONE)
        timing.open[timing.open_count] = index
        timing.open_count += 1


@kernel
def ruin(timing: Timing) -> None:
    begin_ruin(timing)
    rng, count = timing.rng, len(timing.nodes)
    if happens(rng, tuning.COMPONENT_SHARE):
        most = tuning.MOST_RUINED_NODES
        while timing.ruined_count == 0 or (timing.ruined_count < most and happens(rng, 0.5)):
            _take_around(timing, random_below(rng, count), most if coin(rng) or coin(rng) else 3)
    else:
        size = min(2 + random_below(rng, tuning.MOST_RUINED_NODES), count)
        first = random_below(rng, count - size + 1)
        for place in range(first, first + size):
            _take(timing, timing.by_time[place])
    for place in range(timing.ruined_count):
        node, found = timing.ruined[place], timing.disjunctions_at
        for entry in range(found.first[node], found.first[node + 1]):
            open_disjunction(timing, found.items[entry])
