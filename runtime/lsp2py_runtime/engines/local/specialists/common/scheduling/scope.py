"""Facts about a schedule that decide whether the specialist takes it."""

from __future__ import annotations

from lsp2py_runtime.structure.patterns.context import RecognitionContext
from lsp2py_runtime.structure.scheduling.dispatch import shares_lists
from lsp2py_runtime.structure.scheduling.schedule import UNBOUND, Schedule


def is_only_makespan(context: RecognitionContext, schedule: Schedule) -> bool:
    return bool(schedule.makespan) and len(context.costs) == 1 and not schedule.side_constraints


def has_deadlines(schedule: Schedule) -> bool:
    """Whether some task must be done well before the horizon, however short the makespan."""
    _, durations, tails = schedule.paths
    horizon = max(mode.latest for modes in schedule.tasks for mode in modes)
    # The makespan puts no bound on a task that it does not depend on.
    total = max(horizon, sum(durations) + 1)
    return any(
        mode.latest + mode.duration + max(tail, 0) < (horizon if tail > UNBOUND // 2 else total)
        for modes, tail in zip(schedule.tasks, tails, strict=True)
        for mode in modes
    )


def is_shop(schedule: Schedule) -> bool:
    """Whether machines are all that tasks compete for, and none takes two."""
    if not schedule.makespan or schedule.capacities or schedule.budgets or shares_lists(schedule):
        return False
    is_simple = all(len(mode.seats) <= 1 for modes in schedule.tasks for mode in modes)
    return schedule.is_plain and is_simple and not has_deadlines(schedule)
