"""First plans by a priority dispatching rule: a free machine takes the most urgent task."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from heapq import heapify, heappop, heappush
from random import Random

import numpy as np

from lsp2py_runtime.structure.scheduling.plans import SchedulePlan, offsets
from lsp2py_runtime.structure.scheduling.schedule import Mode, Schedule

# At the same time, all tasks arrive before any machine chooses.
_ARRIVAL, _FREEDOM = range(2)


def is_exact_for(schedule: Schedule) -> bool:
    """Whether a dispatcher sees all that may delay a task."""
    if schedule.capacities or schedule.side_constraints or shares_lists(schedule):
        return False
    return (
        schedule.is_plain
        and all(machine.setups is None for machine in schedule.machines)
        and all(isinstance(precedence.lag, int) for precedence in schedule.precedences)
        and all(len(mode.seats) <= 1 for modes in schedule.tasks for mode in modes)
    )


class Dispatcher:
    """Where it is not exact, its plans still give a valid order."""

    def __init__(self, schedule: Schedule) -> None:
        self._tasks = tasks = schedule.tasks
        self._first_modes = offsets([len(modes) for modes in tasks])
        self._later: list[list[tuple[int, int]]] = [[] for _ in tasks]
        self._earlier_counts = [0] * len(tasks)
        for before, after, lag in schedule.precedences:
            self._later[before].append((after, lag if isinstance(lag, int) else 0))
            self._earlier_counts[after] += 1
        self._heads, durations, _ = schedule.paths
        latest_starts = [modes[0].latest for modes in tasks]
        horizon = max(latest_starts)
        # The longest path from each task's start to the horizon.
        self.urgencies = [
            max(x, horizon - y) for x, y in zip(durations, latest_starts, strict=True)
        ]
        for task in reversed(range(len(tasks))):
            for after, lag in self._later[task]:
                through = durations[task] + lag + self.urgencies[after]
                self.urgencies[task] = max(self.urgencies[task], through)

    def plan(self, random: Random, noise: float) -> SchedulePlan:
        """`noise` is the relative random perturbation of priorities and durations."""
        waiting_for, ready_at = self._earlier_counts.copy(), self._heads.copy()
        events = [(ready_at[k], _ARRIVAL, k) for k, count in enumerate(waiting_for) if not count]
        heapify(events)
        queues: dict[int, list[tuple[float, int]]] = defaultdict(list)
        busy: set[int] = set()
        booked_until: dict[int, int] = defaultdict(int)
        order, chosen, starts = [], [0] * len(self._tasks), [0] * len(self._tasks)
        while events:
            time, kind, context = heappop(events)
            if kind == _ARRIVAL:
                modes = self._tasks[context]
                if len(modes) > 1:
                    chosen[context] = _soonest_done(modes, time, booked_until, random, noise)
                mode = modes[chosen[context]]
                machine = mode.seats[0].machine if mode.seats else ~context
                booked_until[machine] = max(booked_until[machine], time) + mode.duration
                urgency = self.urgencies[context] * (1 + noise * random.random())
                heappush(queues[machine], (-urgency, context))
                if machine not in busy:
                    busy.add(machine)
                    heappush(events, (time, _FREEDOM, machine))
            elif not queues[context]:
                busy.remove(context)
            else:
                task = heappop(queues[context])[1]
                order.append(task)
                starts[task], end = time, time + self._tasks[task][chosen[task]].duration
                heappush(events, (end, _FREEDOM, context))
                for after, lag in self._later[task]:
                    ready_at[after] = max(ready_at[after], end + lag, time)
                    waiting_for[after] -= 1
                    if not waiting_for[after]:
                        heappush(events, (ready_at[after], _ARRIVAL, after))
        return SchedulePlan(
            np.array(order), np.add(self._first_modes[:-1], chosen), np.array(starts)
        )


def _soonest_done(
    modes: Sequence[Mode], time: int, booked_until: dict[int, int], random: Random, noise: float
) -> int:
    def delay(mode: Mode) -> float:
        start = max([time, mode.earliest, *(booked_until[seat.machine] for seat in mode.seats)])
        # A slow mode also holds up those that come later.
        return start - time + 2 * mode.duration * (1 + noise * random.random())

    return min(range(len(modes)), key=lambda index: delay(modes[index]))


def shares_lists(schedule: Schedule) -> bool:
    """Whether several machines must keep to one order, as in a permutation flow shop."""
    orders = [machine.order for machine in schedule.machines if machine.order]
    return len(set(orders)) < len(orders)
