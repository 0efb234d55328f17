"""Gathering starts and choices into tasks, and working out each task's modes."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

import numpy as np

from lsp2py_runtime.ir.batch_evaluator import Numbers
from lsp2py_runtime.ir.terms import Term, reachable
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.structure.scheduling.choices import Choice
from lsp2py_runtime.structure.scheduling.forms import form_of
from lsp2py_runtime.structure.scheduling.moments import Moments, Options
from lsp2py_runtime.structure.scheduling.roles import Roles
from lsp2py_runtime.structure.scheduling.schedule import (
    BANNED,
    LONGEST_TIME,
    Mode,
    Setting,
    Stretch,
)

MOST_MODES = 1024
# The calendars of all modes together hold at most so many times.
MOST_CALENDAR_ENTRIES = 20_000_000

Member = Term | Choice


class NoSchedule(Exception):
    """The model does not fit the pattern."""


class SeveralStarts(NoSchedule):
    """Starts that are not alternatives were taken for those of one task."""


class Variant(NamedTuple):
    """A mode, with what selects it."""

    mode: Mode
    options: Options
    start: Term


class Timing(NamedTuple):
    """The value `slope * start + offset + stretch_weight * stretch`, for a task in some mode."""

    slope: int
    offset: int
    stretch_weight: int = 0

    def plus(self, constant: int) -> Timing:
        return Timing(self.slope, self.offset + constant, self.stretch_weight)

    def negated(self) -> Timing:
        return Timing(-self.slope, -self.offset, -self.stretch_weight)


@dataclass(eq=False, slots=True)
class Task:
    """It has several starts only if each mode is an optional interval."""

    starts: list[Term] = field(default_factory=list)
    choices: list[Choice] = field(default_factory=list)
    variants: list[Variant] = field(default_factory=list)


class Tasks:
    def __init__(self, roles: Roles, moments: Moments, *, shares_choices: bool) -> None:
        """Unless choices are shared, the starts that depend on one are a task's alternatives."""
        self._shares_choices = shares_choices
        self._holders: dict[Choice, list[Task]] = defaultdict(list)
        self._roles, self._moments = roles, moments
        self._task_of: dict[Member, Task] = {start: Task([start]) for start in roles.starts}
        self.all: list[Task] = []
        self._free_lengths = {start: length for length, start in roles.free_lengths.items()}
        self._calendar_entries = 0

    def of(self, member: Member) -> Task | None:
        return self._task_of.get(member)

    def under(self, term: Term, among: Sequence[Task] = ()) -> list[Task] | None:
        """The tasks that a term depends on; None if it depends on anything else."""
        if task := self._task_of.get(term):
            return [task]
        support = self._moments.support(term)
        if support is None or not all(member in self._task_of for member in support):
            return None
        if self._shares_choices:
            return self._cover(support, among)
        return list({self._task_of[member]: None for member in support})

    def _cover(self, members: Iterable[Member], among: Sequence[Task]) -> list[Task]:
        """The tasks of the starts, and few more that hold the choices that those do not."""
        tasks = list({self._task_of[x]: None for x in members if not isinstance(x, Choice)})
        left = sorted((x for x in members if isinstance(x, Choice)), key=_position)
        while left := [x for x in left if all(x not in task.choices for task in tasks)]:
            holders = [x for x in among if left[0] in x.choices] or self._holders[left[0]]
            tasks.append(max(holders, key=lambda task: sum(x in task.choices for x in left)))
        return tasks

    def under_all(self, terms: Iterable[Term]) -> list[Task]:
        """Where choices are shared, the tasks to which the parts of one constraint should go."""
        supports = map(self._moments.support, terms if self._shares_choices else ())
        return self._cover({x for each in supports for x in each or () if self.of(x)}, ())

    def unite(self, members: Iterable[Member]) -> Task:
        """Members of one task, of which one is a start."""
        ordered = sorted(members, key=lambda member: isinstance(member, Choice))
        if not ordered or isinstance(ordered[0], Choice):
            raise NoSchedule
        task = self._task_of[ordered[0]]
        for member in ordered[1:]:
            if self._shares_choices and isinstance(member, Choice):
                if member not in task.choices:
                    task.choices.append(member)
                    self._holders[member].append(task)
                    self._task_of.setdefault(member, task)
                continue
            other = self._task_of.get(member)
            if other is None and isinstance(member, Choice):
                other = Task(choices=[member])
            if other is not None and other is not task:
                task.starts += other.starts
                task.choices += other.choices
                self._task_of.update(dict.fromkeys([*other.starts, *other.choices], task))
        if len(task.starts) > MOST_MODES:
            raise SeveralStarts
        return task

    def make_modes(self) -> None:
        self.all = list({self._task_of[start]: None for start in self._roles.starts})
        for task in self.all:
            if not task.choices:
                self._add_variant(task, {})
                continue
            # Sets have put these in no repeatable order.
            task.choices.sort(key=_position)
            if math.prod(len(choice.options) for choice in task.choices) > MOST_MODES:
                raise SeveralStarts if task.starts[1:] else NoSchedule
            for chosen in product(*(choice.options for choice in task.choices)):
                self._add_variant(task, dict(zip(task.choices, chosen, strict=True)))
        for tie, (choice, holders) in enumerate(self._holders.items()):
            for variant in (x for task in holders if holders[1:] for x in task.variants):
                variant.mode.ties[tie] = variant.options[choice]
        lengths: dict[Task, list[Term]] = defaultdict(list)
        for length in self._roles.lengths:
            owners = self.under(length)
            if owners is None or len(owners) > 1:
                raise NoSchedule
            lengths[owners[0] if owners else self.all[0]].append(length)
        for task, own in lengths.items():
            task.variants = [each for each in task.variants if self._set_lengths(each, own)]

    def _add_variant(self, task: Task, options: Options) -> None:
        active = task.starts
        if len(active) > 1:
            active = [start for start in active if self._is_present(start, options)]
            if len(active) != 1:
                raise SeveralStarts
        (start,) = active
        if abs(start.bounds.low) > LONGEST_TIME:
            raise NoSchedule
        settings = [Setting(x, int(x.bounds.low)) for x in task.starts if x is not start]
        settings.append(Setting(start, 0, is_time=True))
        places = []
        for choice, option in options.items():
            settings += choice.settings(option)
            places += choice.places(option)
        latest = int(min(start.bounds.high, LONGEST_TIME))
        mode = Mode(int(start.bounds.low), latest, settings, places)
        mode.stretch = Stretch(LONGEST_TIME) if start in self._free_lengths else None
        task.variants.append(Variant(mode, options, start))

    def _is_present(self, start: Term, options: Options) -> bool:
        guards = self._roles.guards.get(start, ())
        return any(self._moments.number(guard, options) for guard in guards)

    def _set_lengths(self, variant: Variant, lengths: list[Term]) -> bool:
        for length in lengths:
            if (timing := self.timing(length, variant, may_stretch=True)) is None:
                self._moments.has_assumed = True
                return False
            flags = timing.slope == 1, timing.stretch_weight == 1
            variant.mode.settings.append(Setting(length, timing.offset, *flags))
            limit(variant.mode, timing.plus(-int(length.bounds.high)))
            limit(variant.mode, timing.negated().plus(int(length.bounds.low)))
        return True

    def timing(self, term: Term, variant: Variant, *, may_stretch: bool = False) -> Timing | None:
        """For a term of this task alone. None if it is undefined, or is no such sum.

        `may_stretch` is for a length or an end, which may give the mode its calendar.
        """
        if term is variant.start:
            return Timing(1, 0)
        if term.op is Op.LINEAR and term.operands == (variant.start,) and not term.is_double:
            return Timing(term.data.coefficients[0], term.data.constant)
        moment = self._moments.at(term, variant.options)
        if moment is None:
            return self._timing_by_calendar(term, variant, may_stretch)
        if moment.start is not None and moment.start is not variant.start:
            return Timing(0, moment.offset + int(moment.start.bounds.low))
        weight = 0
        if length := self._free_lengths.get(variant.start):
            weights = form_of([(1, term)]).weights
            weight = weights.pop(length, 0)
            if length in reachable(weights):
                return None
        return Timing(int(moment.start is not None), moment.offset, weight)

    def _curve(self, term: Term, variant: Variant) -> Numbers | None:
        start = variant.start
        if start in self._free_lengths or len(self._task_of[start].starts) > 1:
            return None
        entries = self._calendar_entries + _domain_size(start) * (variant.mode.stretch is None)
        if entries > MOST_CALENDAR_ENTRIES or start not in (self._moments.support(term) or ()):
            return None
        return self._moments.curve(term, start, variant.options)

    def _calendar(self, variant: Variant) -> Stretch:
        if variant.mode.stretch is None:
            low, size = int(variant.start.bounds.low), _domain_size(variant.start)
            variant.mode.stretch = Stretch(calendar=np.zeros(size, np.int64), first=low)
            self._calendar_entries += size
        return variant.mode.stretch

    def _timing_by_calendar(self, term: Term, variant: Variant, may_stretch: bool) -> Timing | None:
        curve = self._curve(term, variant) if may_stretch or variant.mode.stretch else None
        if curve is None or not (is_defined := np.abs(curve) <= LONGEST_TIME).any():
            return None
        times = np.arange(len(curve)) + variant.start.bounds.low
        if variant.mode.stretch is None:
            self._moments.has_assumed = True
            lengths, less_start = curve[is_defined], (curve - times)[is_defined]
            if less_start.min() >= 0 and np.ptp(less_start) < np.ptp(lengths):
                lengths = less_start
            stretch = self._calendar(variant)
            stretch.most, stretch.calendar = int(np.ptp(lengths)), np.full(len(curve), BANNED)
            stretch.calendar[is_defined] = lengths - lengths.min()
        if variant.mode.stretch is None or (calendar := variant.mode.stretch.calendar) is None:
            return None
        for slope, weight in product((0, 1), (0, 1)):
            offsets = (curve - slope * times - weight * calendar)[calendar != BANNED]
            if len(offsets) and np.ptp(offsets) == 0:
                return Timing(slope, int(offsets[0]), weight)
        return None

    def ban_starts(self, constraint: Term) -> bool:
        """Take in any constraint on one task, by trying each start. Gives whether it could."""
        owners = self.under(constraint)
        if not owners or len(owners) > 1:
            return False
        for variant in owners[0].variants:
            if (holds := self._curve(constraint, variant)) is None:
                return False
            calendar = self._calendar(variant).calendar
            assert calendar is not None
            calendar[holds != 1] = BANNED
            if calendar.max() == BANNED:
                variant.mode.latest = variant.mode.earliest - 1
                self._moments.has_assumed = True
        return True


def _position(choice: Choice) -> tuple[int, int]:
    return choice.members[0].rank, choice.element or 0


def _domain_size(start: Term) -> int:
    return int(start.bounds.high - start.bounds.low) + 1


def limit(mode: Mode, excess: Timing) -> None:
    """Keep an excess at most 0. If it cannot be, the mode is left with no time to start."""
    slope, offset, weight = excess
    if weight and (stretch := mode.stretch):
        if (calendar := stretch.calendar) is not None:
            times = np.arange(len(calendar), dtype=float) + stretch.first
            calendar[slope * times + offset + weight * calendar > 0] = BANNED
            if weight < 0:
                return
        elif weight == slope > 0:
            stretch.latest = min(stretch.latest, -offset // weight)
        elif weight > 0:
            stretch.most = 0 if slope else min(stretch.most, -offset // weight)
    if slope > 0:
        mode.latest = min(mode.latest, -offset // slope)
    elif slope < 0:
        mode.earliest = max(mode.earliest, -(offset // slope))
    elif offset > 0:
        mode.latest = mode.earliest - 1
