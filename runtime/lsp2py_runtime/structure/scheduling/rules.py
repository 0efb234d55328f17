"""Reading constraints on tasks as time windows, precedences and budgets; and a cost as makespan."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lsp2py_runtime.ir.terms import Term
from lsp2py_runtime.structure.scheduling.forms import (
    Form,
    excess,
    excesses,
    form_of,
    split_at_extreme,
)
from lsp2py_runtime.structure.scheduling.moments import Moments
from lsp2py_runtime.structure.scheduling.roles import Exemptions, guarded
from lsp2py_runtime.structure.scheduling.schedule import LONGEST_TIME, UNBOUND, Makespan
from lsp2py_runtime.structure.scheduling.tasks import Task, Tasks, Timing, Variant, limit

_Addends = list[tuple[int, Term]]


class Arc(NamedTuple):
    before: Task
    after: Task
    lag: int | NDArray[np.int64]
    # Whether `after` never starts first. The rest is as in `TimeLag`.
    is_forward: bool = True
    is_from_start: bool = False
    is_to_end: bool = False


class _Rule(NamedTuple):
    """A sum that is at most 0, with its addends sorted by the task that they depend on."""

    constraint: Term
    by_task: dict[Task, _Addends]
    # Those of two tasks.
    joint: _Addends
    constant: int
    exemptions: Exemptions = ()


class Rules:
    def __init__(self, tasks: Tasks, moments: Moments) -> None:
        self._tasks, self._moments = tasks, moments
        self._waiting: list[_Rule] = []
        self.arcs: list[Arc] = []
        self.budgets: list[int] = []
        self.unexplained: dict[Term, None] = {}

    def read_windows(self, constraints: Sequence[Term]) -> None:
        """Take in the constraints on one task. The others wait until the modes are final."""
        for constraint in constraints:
            found = guarded(constraint)
            forms = excesses(found.comparison) if found else []
            if not found or not forms:
                self.unexplained[constraint] = None
                continue
            for form in forms:
                if not found.exemptions and self._add_plain_arc(form):
                    continue
                rule = self._sorted(constraint, form, found.exemptions)
                if rule and len(rule.by_task) > 1:
                    self._waiting.append(rule)
                elif not rule or not self._add_window(rule):
                    self.unexplained[constraint] = None
        self.unexplained = {x: None for x in self.unexplained if not self._tasks.ban_starts(x)}

    def _add_plain_arc(self, form: Form) -> bool:
        """A short cut for the commonest constraint: on two starts of tasks that have one mode."""
        if len(form.weights) != 2 or not 0 <= form.constant <= LONGEST_TIME:
            return False
        (one, weight), (other, opposite) = form.weights.items()
        before, after = map(self._tasks.of, (one, other) if weight == 1 else (other, one))
        if weight * opposite != -1 or not before or not after or before.choices or after.choices:
            return False
        if not before.variants or before is after or before.variants[0].mode.is_elastic:
            return False
        lag = form.constant - before.variants[0].mode.duration
        self.arcs.append(Arc(before, after, lag))
        return True

    def read_releases(self, cases: Sequence[tuple[Term, Sequence[Variant]]]) -> bool:
        """Take in conditions on some modes each, if they only ask for a late enough start."""
        releases = []
        for condition, variants in cases:
            if not variants or (condition.is_constant and condition.data):
                continue
            form = excess(condition)
            if not (rule := form and self._sorted(condition, form)) or len(rule.by_task) != 1:
                return False
            ((task, addends),) = rule.by_task.items()
            for variant in variants:
                total = self._total(addends, variant) if variant.start in task.starts else None
                if total is None or total.slope >= 0 or abs(rule.constant) > LONGEST_TIME:
                    return False
                releases.append((variant.mode, total.plus(rule.constant)))
        for release in releases:
            limit(*release)
        return True

    def read_the_rest(self) -> None:
        for rule in self._waiting:
            if not (len(rule.by_task) == 2 and self._add_arc(rule)) and not self._add_budget(rule):
                self.unexplained[rule.constraint] = None

    def _sorted(self, constraint: Term, form: Form, exemptions: Exemptions = ()) -> _Rule | None:
        by_task: dict[Task, _Addends] = defaultdict(list)
        joint: _Addends = []
        constant = form.constant
        among = self._tasks.under_all([*form.weights, *(term for term, _ in exemptions)])
        for term, weight in form.weights.items():
            owners = self._tasks.under(term, among)
            if owners is None or len(owners) > 2:
                return None
            if len(owners) == 1:
                by_task[owners[0]].append((weight, term))
            elif owners:
                joint.append((weight, term))
            elif (number := self._moments.number(term, {})) is not None:
                constant += weight * number
            else:
                return None
        for term in [*(term for _, term in joint), *(term for term, _ in exemptions)]:
            if (owners := self._tasks.under(term, among)) is None:
                return None
            by_task.update({owner: [] for owner in owners if owner not in by_task})
        return _Rule(constraint, by_task, joint, constant, exemptions)

    def _total(self, addends: _Addends, variant: Variant) -> Timing | None:
        slope = offset = stretch_weight = 0
        for weight, term in addends:
            if (timing := self._tasks.timing(term, variant)) is None:
                return None
            slope, offset = slope + weight * timing.slope, offset + weight * timing.offset
            stretch_weight += weight * timing.stretch_weight
        return Timing(slope, offset, stretch_weight) if abs(offset) <= LONGEST_TIME else None

    def _add_window(self, rule: _Rule) -> bool:
        if not rule.by_task:
            return rule.constant <= 0
        ((task, addends),) = rule.by_task.items()
        is_explained = True
        for variant in task.variants:
            is_exempt = self._moments.is_exempt(rule.exemptions, variant.options)
            if is_exempt is False and (total := self._total(addends, variant)):
                limit(variant.mode, total.plus(rule.constant))
            elif not is_exempt:
                is_explained = False
        return is_explained

    def _add_arc(self, rule: _Rule) -> bool:
        sides = [
            (task, [self._total(addends, variant) for variant in task.variants])
            for task, addends in rule.by_task.items()
        ]
        slopes = [{total.slope for total in totals if total} for _, totals in sides]
        if slopes not in ([{1}, {-1}], [{-1}, {1}]) or abs(rule.constant) > LONGEST_TIME:
            return False
        (before, ends), (after, starts) = sides if slopes[0] == {1} else sides[::-1]
        from_weights, to_weights = _stretch_weights(before, ends), _stretch_weights(after, starts)
        if from_weights not in (set(), {0}, {1}) or to_weights not in (set(), {0}, {-1}):
            return False
        durations = [variant.mode.duration for variant in before.variants]
        lag: int | NDArray[np.int64] | None = None
        if not rule.joint and not rule.exemptions and all(ends) and all(starts):
            pairs = zip(filter(None, ends), durations, strict=True)
            trailing = {end.offset - duration for end, duration in pairs}
            leading = {start.offset for start in filter(None, starts)}
            if len(trailing) == len(leading) == 1:
                lag = trailing.pop() + leading.pop() + rule.constant
        if lag is None and (lag := self._lags(rule, before, after, ends, starts)) is None:
            return False
        if isinstance(lag, int):
            is_forward = lag + min(durations) >= 0
        else:
            is_forward = bool(((lag.T + durations >= 0) | (lag.T == UNBOUND)).all())
        flags = from_weights == {0}, to_weights == {-1}
        self.arcs.append(Arc(before, after, lag, is_forward and not any(flags), *flags))
        return True

    def _lags(
        self,
        rule: _Rule,
        before: Task,
        after: Task,
        ends: list[Timing | None],
        starts: list[Timing | None],
    ) -> NDArray[np.int64] | None:
        lags = np.full((len(ends), len(starts)), UNBOUND, np.int64)
        for (i, first), (j, second) in product(*map(enumerate, (before.variants, after.variants))):
            options = {**first.options, **second.options}
            is_exempt = self._moments.is_exempt(rule.exemptions, options)
            if is_exempt:
                continue
            extras = [self._moments.number(term, options) for _, term in rule.joint]
            end, start = ends[i], starts[j]
            if is_exempt is None or end is None or start is None or None in extras:
                return None
            distance = end.offset + start.offset + rule.constant
            distance += sum(w * (x or 0) for (w, _), x in zip(rule.joint, extras, strict=True))
            if abs(distance) > LONGEST_TIME:
                return None
            lags[i, j] = distance - first.mode.duration
        return lags

    def _add_budget(self, rule: _Rule) -> bool:
        if rule.joint or rule.exemptions or abs(rule.constant) > LONGEST_TIME:
            return False
        expenses = []
        for task, addends in rule.by_task.items():
            for variant in task.variants:
                total = self._total(addends, variant)
                if total is None or total.slope or total.stretch_weight:
                    return False
                expenses.append((variant.mode, total.offset))
        for mode, expense in expenses:
            mode.expenses[len(self.budgets)] = expense
        self.budgets.append(-rule.constant)
        return True

    def read_makespan(self, cost: Term) -> Makespan | None:
        """Give the modes their tails, if the cost is the latest of some tasks' times."""
        if cost.is_double:
            return None
        form, scale, constant = form_of([(1, cost)]), 1, 0
        if len(form.weights) == 1:
            ((term, scale),), constant = form.weights.items(), form.constant
            form = Form({term: 1}, 0)
        lowest, tails = UNBOUND, []
        for part in split_at_extreme(form):
            rule = self._sorted(cost, part)
            if scale <= 0 or rule is None or len(rule.by_task) > 1:
                return None
            if not rule.by_task:
                lowest = max(lowest, rule.constant)
            for task, addends in rule.by_task.items():
                for variant in task.variants:
                    if (total := self._total(addends, variant)) is None:
                        return None
                    offset = total.offset + rule.constant
                    if variant.mode.is_elastic and (total.slope, total.stretch_weight) != (1, 1):
                        return None
                    if total.slope == 1 and abs(offset) <= LONGEST_TIME:
                        tails.append((variant.mode, offset - variant.mode.duration))
                    elif total.slope or scale * offset + constant > cost.bounds.low:
                        return None
        for mode, tail in tails:
            mode.tail = max(mode.tail, tail)
        return Makespan(scale, constant, lowest) if tails and lowest <= LONGEST_TIME else None


def _stretch_weights(task: Task, totals: Sequence[Timing | None]) -> set[int]:
    pairs = zip(task.variants, totals, strict=True)
    return {total.stretch_weight for variant, total in pairs if total and variant.mode.is_elastic}
