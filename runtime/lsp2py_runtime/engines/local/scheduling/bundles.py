"""Bundles: tasks that stay side by side in a list.

They must if their machines share one order. Tasks that time lags tie in a cycle mostly do, since
they can then be placed again without disturbing others.
"""

from __future__ import annotations

from collections import defaultdict
from graphlib import TopologicalSorter
from heapq import heappop, heappush
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lsp2py_runtime.ir.terms import Term
from lsp2py_runtime.structure.scheduling.dispatch import shares_lists
from lsp2py_runtime.structure.scheduling.schedule import Schedule


class Bundles:
    def __init__(self, schedule: Schedule) -> None:
        # Whether they must stay whole.
        self.are_rigid = shares_lists(schedule)
        groups = _tasks_with_one_place(schedule) if self.are_rigid else []
        count = len(schedule.tasks)
        # For each task, its bundle.
        self.labels = np.arange(count)
        self._arcs: list[tuple[int, int]] = []
        if groups or schedule.time_lags:
            self._arcs = [(x.before, x.after) for x in schedule.precedences]
            self._arcs += [(x.before, x.after) for x in schedule.time_lags]
            rings = [arc for tasks in groups for arc in pairwise([*tasks, tasks[0]])]
            self.labels = _strong_components(count, [*self._arcs, *rings])
        self.has_several_tasks = int(self.labels.max()) + 1 < count
        # Two places of a shared list in one bundle could never change their order.
        self.are_usable = len({self.labels[tasks[0]] for tasks in groups}) == len(groups)

    def gathered(self, order: NDArray[Any]) -> NDArray[Any]:
        """A like order, in which no bundle is split and no lag leads back to an earlier one."""
        if not self._arcs and not self.are_rigid:
            return order
        return topological(order, self.labels, self._arcs)


def topological(
    order: NDArray[Any], groups: NDArray[Any], arcs: list[tuple[int, int]]
) -> NDArray[Any]:
    """Like `order`, with each group of tasks together, and after those from which arcs lead."""
    labels = groups.tolist()
    firsts = {labels[task]: k for k, task in reversed(list(enumerate(order.tolist())))}
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(firsts, ()))
    for before, after in arcs:
        if labels[before] != labels[after]:
            sorter.add(labels[after], labels[before])
    ready: list[tuple[int, int]] = []
    ranks = np.zeros(len(firsts), int)
    sorter.prepare()
    for rank in range(len(firsts)):
        for label in sorter.get_ready():
            heappush(ready, (firsts[label], label))
        label = heappop(ready)[1]
        ranks[label] = rank
        sorter.done(label)
    return order[np.argsort(ranks[groups[order]], kind="stable")]


def _tasks_with_one_place(schedule: Schedule) -> list[tuple[int, ...]]:
    by_place: dict[tuple[Term, int], set[int]] = defaultdict(set)
    for task, modes in enumerate(schedule.tasks):
        for machine, element in (seat for mode in modes for seat in mode.seats):
            if order := schedule.machines[machine].order:
                by_place[order, element].add(task)
    return sorted({tuple(sorted(tasks)) for tasks in by_place.values() if len(tasks) > 1})


def _strong_components(count: int, arcs: list[tuple[int, int]]) -> NDArray[Any]:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(arcs)), np.transpose(arcs)), shape=(count, count))
    labels: NDArray[Any] = connected_components(graph, connection="strong")[1]
    return labels
