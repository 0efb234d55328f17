"""What the open move does to each cost."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.jit.primitives import as_double, kernel
from lsp2py_runtime.engines.local.kernels.evaluate.sums import number_in
from lsp2py_runtime.engines.local.state import NONE, UNDEFINED, Goal, Search


@kernel
def _change_of(search: Search, goal: Goal) -> float:
    """An undefined or infinite cost violates a constraint, and is priced as that."""
    old, new = goal.current, search.memory[goal.cell]
    if old == new or min(old, new) == UNDEFINED:
        return 0.0
    if goal.is_capped:
        old, new = max(old, goal.best - goal.margin), max(new, goal.best - goal.margin)
    if not goal.is_double and (old < 0) == (new < 0):
        return float(new - old)
    before = number_in(old, goal.is_double)
    change = number_in(new, goal.is_double) - before
    return change if 1e-13 * abs(before) < abs(change) < math.inf else 0.0


@kernel
def _guided(search: Search, goal: Goal, change: float) -> float:
    """The guide already charges for what is in use, so the cost's own steps count for little."""
    guide = search.memory[goal.guide_cell]
    if min(guide, goal.guide) == UNDEFINED:
        return change
    return tuning.GUIDED_COST_SHARE * change + as_double(guide) - as_double(goal.guide)


@kernel
def holding_of(search: Search) -> float:
    """It is concave, so that the fewer holders are left, the more it pays to remove one."""
    total = 0.0
    for index in range(len(search.plateaus)):
        plateau = search.plateaus[index]
        total += plateau.weight * math.sqrt(search.memory[plateau.holders])
    return total


@kernel
def change_in_goal(search: Search, index: int) -> float:
    goal = search.goals[index]
    change = _change_of(search, goal)
    if len(search.plateaus) and index == 0 and search.annealing.focus == 0:
        change += holding_of(search) - goal.holding
    is_guided = goal.guide_cell != NONE and index == search.annealing.focus
    return _guided(search, goal, change) if is_guided else change
