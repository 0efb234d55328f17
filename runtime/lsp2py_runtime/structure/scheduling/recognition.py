"""All that is recognised of a problem's schedule. Each part is worked out when first asked for."""

from __future__ import annotations

import math
from functools import cached_property

from lsp2py_runtime.base.garbage import collector_paused
from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.structure.scheduling.bounds import lowest_makespan
from lsp2py_runtime.structure.scheduling.layout import ResourceLayout, find_layout
from lsp2py_runtime.structure.scheduling.queues import with_queues
from lsp2py_runtime.structure.scheduling.reading import read_schedule
from lsp2py_runtime.structure.scheduling.schedule import UNBOUND, Schedule


class Scheduling:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    @cached_property
    def layout(self) -> ResourceLayout | None:
        with collector_paused():
            return find_layout(self._problem)

    @cached_property
    def schedule(self) -> Schedule | None:
        """Of the two ways to read pairwise disjunctions, the one that leaves less unexplained."""
        with collector_paused():
            queues = with_queues(self._problem, self.layout)
            by_queues = read_schedule(self._problem, queues) if queues else None
            if by_queues and not by_queues.side_constraints:
                return by_queues
            plain = read_schedule(self._problem, self.layout) if self.layout else None
        found = filter(None, (by_queues, plain))
        return min(found, key=lambda each: len(each.side_constraints), default=None)

    @cached_property
    def lowest_cost(self) -> float:
        """A bound on the first cost."""
        schedule = self.schedule
        if not schedule or not schedule.makespan or not schedule.is_relaxation:
            return -math.inf
        with collector_paused():
            lowest = lowest_makespan(schedule)
        if lowest < UNBOUND // 2:
            return -math.inf
        return schedule.makespan.cost(lowest)
