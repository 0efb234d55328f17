"""A schedule in plain numbers: what searches over orders need to know of a problem."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lsp2py_runtime.ir.terms import Term

# Times stay within this, so that sums of them fit in 64 bits.
LONGEST_TIME = 2**44
# The lag of a precedence in modes that are free of it, and the tail of a task that has none.
UNBOUND = -(2**50)
# In a calendar, a time at which the task may not start.
BANNED = -1


class Seat(NamedTuple):
    machine: int
    # The task's number in the machine's list and setup times.
    element: int


class Setting(NamedTuple):
    """A decision's value, to which the task's start and its stretch may have to be added."""

    decision: Term
    value: int
    is_time: bool = False
    is_stretched: bool = False


@dataclass(slots=True)
class Stretch:
    """By how much a task outlasts its duration: as a calendar says, or else as far as it must."""

    most: int = 0
    # The limit of its start plus its stretch.
    latest: int = LONGEST_TIME
    # For each start from `first` on, the stretch or BANNED.
    calendar: NDArray[np.int64] | None = None
    first: int = 0


@dataclass(slots=True)
class Mode:
    """One way to do a task."""

    # The limits of its start.
    earliest: int
    latest: int
    settings: list[Setting]
    # The lists and sets that hold the task, and as which element.
    places: list[tuple[Term, int]]
    duration: int = 0
    seats: list[Seat] = field(default_factory=list)
    # How long its slot is at each seat.
    seat_lengths: list[int] = field(default_factory=list)
    # By resource, and by budget.
    amounts: dict[int, int] = field(default_factory=dict)
    expenses: dict[int, int] = field(default_factory=dict)
    # The makespan is at least the task's end plus this.
    tail: int = UNBOUND
    stretch: Stretch | None = None
    # By choice that other tasks share, the option on which they must all agree.
    ties: dict[int, int] = field(default_factory=dict)

    @property
    def is_elastic(self) -> bool:
        return self.stretch is not None and self.stretch.most > 0


class Precedence(NamedTuple):
    """`after` starts at least a lag after `before` ends, and never before that one starts."""

    before: int
    after: int
    # A number, or a matrix by the modes of the two.
    lag: int | NDArray[np.int64]


class TimeLag(NamedTuple):
    """Like a precedence, but either task may start first. A maximum lag is one of these."""

    before: int
    after: int
    lag: int | NDArray[np.int64]
    # Whether the stretch of `before` does not count, and whether that of `after` does.
    is_from_start: bool = False
    is_to_end: bool = False


class Station(NamedTuple):
    """A machine: its list, if it has one, and its setup times by element."""

    order: Term | None
    setups: NDArray[np.int64] | None


class Downtime(NamedTuple):
    resource: int
    start: int
    end: int
    amount: int


class Makespan(NamedTuple):
    """How the first cost follows from the makespan, which is never below `lowest`."""

    scale: int
    constant: int
    lowest: int

    def cost(self, makespan: int) -> int:
        return self.scale * makespan + self.constant


class Paths(NamedTuple):
    """By task: its least duration, and what precedences alone put before it and after it."""

    heads: list[int]
    durations: list[int]
    tails: list[int]


@dataclass(frozen=True)
class Schedule:
    # The modes of each task. Every precedence leads to a task with a higher number.
    tasks: Sequence[Sequence[Mode]]
    precedences: Sequence[Precedence]
    time_lags: Sequence[TimeLag]
    machines: Sequence[Station]
    # The lists and sets that hold just what the modes place there.
    collections: Sequence[Term]
    capacities: Sequence[int]
    downtimes: Sequence[Downtime]
    # The most that the modes' expenses may add up to.
    budgets: Sequence[int]
    makespan: Makespan | None
    # What all the above does not ensure.
    side_constraints: Sequence[Term]
    # Whether every solution of the problem is a solution of the above, so that its bounds hold.
    is_relaxation: bool

    @cached_property
    def has_stretches(self) -> bool:
        return any(mode.stretch for modes in self.tasks for mode in modes)

    @cached_property
    def has_ties(self) -> bool:
        return any(modes[0].ties for modes in self.tasks)

    @property
    def is_plain(self) -> bool:
        """Whether only precedences relate its tasks, and only modes decide their lengths."""
        return not (self.time_lags or self.has_stretches or self.has_ties)

    def _least(self, name: str) -> list[int]:
        read = attrgetter(name)
        return [min(map(read, modes)) for modes in self.tasks]

    @cached_property
    def paths(self) -> Paths:
        heads, durations, tails = map(self._least, ("earliest", "duration", "tail"))
        arcs = sorted(
            (before, after, lag if isinstance(lag, int) else int(lag.min()))
            for before, after, lag in self.precedences
        )
        for before, after, lag in arcs:
            heads[after] = max(heads[after], heads[before] + durations[before] + lag)
        for before, after, lag in reversed(arcs):
            tails[before] = max(tails[before], lag + durations[after] + tails[after])
        return Paths(heads, durations, tails)
