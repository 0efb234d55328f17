"""A schedule's tasks, modes and resources, as kernels read them."""

from __future__ import annotations

from lsp2py_runtime.engines.local.jit.records import Int32, Record, Vector

NEVER = 2**60


class TaskRecord(Record):
    first_mode: Int32
    end_mode: Int32
    # In `ScheduleInstance.links`: the time lags to it, its predecessors, its successors, and the
    # time lags from it.
    first_inward: Int32
    first_earlier: Int32
    first_later: Int32
    end_later: Int32
    end_outward: Int32


class Link(Record):
    """A precedence or a time lag, as one of its two tasks sees it."""

    other: Int32
    # Whether the lag is `ScheduleInstance.lags[lag + own mode * own_stride + other's mode *
    # other_stride]`.
    is_tabled: Int32
    own_stride: Int32
    other_stride: Int32
    lag: int
    is_from_start: Int32
    is_to_end: Int32


class ModeRecord(Record):
    duration: int
    earliest: int
    latest: int
    tail: int
    # What it takes of the resources in the first word.
    need: int
    is_needy: Int32
    # In `ActivityLists.stretches`, or NONE.
    stretch: Int32
    first_seat: Int32
    end_seat: Int32


class SeatRecord(Record):
    machine: Int32
    element: Int32
    # Where the setup times from this task begin in `ScheduleInstance.setups`, or NONE.
    setups: int


class ScheduleInstance(Record):
    """Never written by a kernel."""

    tasks: Vector[TaskRecord]
    links: Vector[Link]
    lags: Vector[int]
    modes: Vector[ModeRecord]
    seats: Vector[SeatRecord]
    setups: Vector[int]
    budgets: Vector[int]
    # By mode, then by budget.
    expenses: Vector[int]
    machine_count: int
    lowest_makespan: int
