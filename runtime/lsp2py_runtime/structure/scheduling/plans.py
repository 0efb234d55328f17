"""Plans: solutions as an order of all tasks, with their modes and starts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lsp2py_runtime.ir.terms import Term
from lsp2py_runtime.model.types import Value
from lsp2py_runtime.structure.scheduling.schedule import Mode, Schedule


class SchedulePlan(NamedTuple):
    # It respects the precedences, and each machine does its tasks in this order.
    order: NDArray[Any]
    # By task. Modes are numbered through all the tasks.
    modes: NDArray[Any]
    starts: NDArray[Any]
    stretches: NDArray[Any] | None = None


def plan_in_order_of(keys: NDArray[Any], order: NDArray[Any], modes: NDArray[Any]) -> SchedulePlan:
    """Keys that never fall along a precedence give a valid order. Ties stay as they are."""
    return SchedulePlan(order[np.argsort(keys[order], kind="stable")], modes.copy(), keys.copy())


class PlanCodec:
    """Between plans and the values of the problem's decisions."""

    def __init__(self, schedule: Schedule) -> None:
        self._schedule = schedule
        self._modes = [mode for modes in schedule.tasks for mode in modes]
        self._first_modes = offsets([len(modes) for modes in schedule.tasks])
        self._collections = schedule.collections

    def changes(self, plan: SchedulePlan) -> dict[int, Value]:
        values: dict[int, Value] = {}
        # Tasks that share a choice name the same place.
        members: dict[Term, dict[int, None]] = {holder: {} for holder in self._collections}
        order = plan.order
        stretches = np.zeros_like(order) if plan.stretches is None else plan.stretches
        columns = (column[order].tolist() for column in (plan.modes, plan.starts, stretches))
        for number, start, stretch in zip(*columns, strict=True):
            mode = self._modes[number]
            for decision, offset, is_time, is_stretched in mode.settings:
                if decision.data is not None:
                    value = offset + start * is_time + stretch * is_stretched
                    # A plan may be too late for a domain, and is then infeasible in another way.
                    values[decision.data] = min(value, decision.bounds.high)
            for holder, element in mode.places:
                members[holder][element] = None
        return values | {holder.data: tuple(items) for holder, items in members.items()}

    def plan(self, values: Sequence[Value]) -> SchedulePlan:
        """The plan nearest to any solution, feasible or not."""
        held = {(holder, x) for holder in self._collections for x in values[holder.data]}
        modes, starts = [], []
        for first, options in zip(self._first_modes, self._schedule.tasks, strict=False):
            agreements = [_agreement(x, values, held) for x in options] if options[1:] else [0]
            number = first + agreements.index(max(agreements))
            modes.append(number)
            starts.append(_start_of(self._modes[number], values))
        later = defaultdict(list)
        for before, after, _ in self._schedule.precedences:
            later[before].append(after)
        for task, afters in later.items():
            mode = self._modes[modes[task]]
            # A stand-in for a span starts with the first task that it spans.
            if mode.is_elastic and _start_decision(mode).data is None:
                starts[task] = min(starts[after] for after in afters)
        # Among tasks that start together, those that take no time go first.
        keys = [2 * x + (self._modes[k].duration > 0) for x, k in zip(starts, modes, strict=True)]
        for task in sorted(later):
            for after in later[task]:
                keys[after] = max(keys[after], keys[task])
        return SchedulePlan(np.argsort(keys, kind="stable"), np.array(modes), np.array(starts))


def _agreement(mode: Mode, values: Sequence[Value], held: set[tuple[Term, int]]) -> int:
    fixed = (x for x in mode.settings if not (x.is_time or x.is_stretched))
    misses = sum(values[x.decision.data] != x.value for x in fixed if x.decision.data is not None)
    return sum(1 if place in held else -1 for place in mode.places) - misses


def _start_decision(mode: Mode) -> Term:
    return next(setting.decision for setting in mode.settings if setting.is_time)


def _start_of(mode: Mode, values: Sequence[Value]) -> int:
    start = _start_decision(mode)
    value: int = mode.earliest if start.data is None else values[start.data]
    return min(max(value, mode.earliest), mode.latest)


def offsets(counts: Sequence[int]) -> list[int]:
    return list(accumulate(counts, initial=0))
