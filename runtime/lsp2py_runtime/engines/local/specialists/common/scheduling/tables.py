"""From a recognised schedule to the records that kernels read."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from lsp2py_runtime.engines.local.jit.records import Vector
from lsp2py_runtime.engines.local.specialists.common.scheduling.state import (
    Link,
    ModeRecord,
    ScheduleInstance,
    SeatRecord,
    TaskRecord,
)
from lsp2py_runtime.engines.local.state import NONE
from lsp2py_runtime.structure.scheduling.plans import offsets
from lsp2py_runtime.structure.scheduling.schedule import UNBOUND, Schedule, TimeLag


def make_instance(schedule: Schedule) -> ScheduleInstance:
    modes = [mode for modes in schedule.tasks for mode in modes]
    first_modes = offsets([len(modes) for modes in schedule.tasks])
    first_seats = offsets([len(mode.seats) for mode in modes])
    links, firsts, lags = _links(schedule, first_modes)
    seats, setups = _seats(schedule)
    budgets = range(len(schedule.budgets))
    return ScheduleInstance(
        tasks=Vector.of_columns(
            TaskRecord,
            len(schedule.tasks),
            first_mode=first_modes[:-1],
            end_mode=first_modes[1:],
            first_inward=firsts[:-1:4],
            first_earlier=firsts[1::4],
            first_later=firsts[2::4],
            end_later=firsts[3::4],
            end_outward=firsts[4::4],
        ),
        links=links,
        lags=lags,
        modes=Vector.of_columns(
            ModeRecord,
            len(modes),
            duration=[mode.duration for mode in modes],
            earliest=[mode.earliest for mode in modes],
            latest=[mode.latest for mode in modes],
            tail=[mode.tail for mode in modes],
            first_seat=first_seats[:-1],
            end_seat=first_seats[1:],
        ),
        seats=seats,
        setups=setups,
        budgets=Vector.of(int, schedule.budgets),
        expenses=Vector.of(int, [mode.expenses.get(k, 0) for mode in modes for k in budgets]),
        machine_count=len(schedule.machines),
        lowest_makespan=schedule.makespan.lowest if schedule.makespan else UNBOUND,
    )


def _links(
    schedule: Schedule, first_modes: Sequence[int]
) -> tuple[Vector[Link], list[int], Vector[int]]:
    """With where each task's four kinds of link begin, and the tables of lags."""
    rows: list[list[tuple[int, ...]]] = [[] for _ in range(4 * len(schedule.tasks))]
    lags: list[int] = []
    arcs = [(1, 2, TimeLag(*each)) for each in schedule.precedences]
    arcs += [(0, 3, each) for each in schedule.time_lags]
    for inward, outward, (before, after, lag, *flags) in arcs:
        width = 0
        if not isinstance(lag, int):
            table, width = lag.ravel().tolist(), lag.shape[1]
            lag = len(lags) - first_modes[before] * width - first_modes[after]
            lags += table
        rows[4 * after + inward].append((before, width > 0, 1, width, lag, *flags))
        rows[4 * before + outward].append((after, width > 0, width, 1, lag, *flags))
    links = Vector.of(Link, [link for row in rows for link in row])
    return links, offsets([len(row) for row in rows]), Vector.of(int, lags)


def _seats(schedule: Schedule) -> tuple[Vector[SeatRecord], Vector[int]]:
    """A negative setup counts as none, so that a machine's tasks start in their order."""
    tables = [np.zeros((0, 0)) if x.setups is None else x.setups for x in schedule.machines]
    firsts = offsets([table.size for table in tables])
    rows = [
        (k, element, firsts[k] + element * len(tables[k]) if tables[k].size else NONE)
        for modes in schedule.tasks
        for mode in modes
        for k, element in mode.seats
    ]
    setups = np.concatenate([np.zeros(0), *(np.maximum(table, 0).ravel() for table in tables)])
    return Vector.of(SeatRecord, rows), Vector.of(int, setups)
