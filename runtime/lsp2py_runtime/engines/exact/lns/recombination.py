"""The best way to share out the elements among lists or sets that local search has met.

That is a set-partitioning problem. Its LP says which of the columns are worth the MIP's time.
"""

from __future__ import annotations

import math
import threading
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lsp2py_runtime.engines.exact.backends.affine import Affine
from lsp2py_runtime.engines.exact.backends.mip import MipProgram
from lsp2py_runtime.engines.exact.backends.program import SolveRequest, SolverStatus
from lsp2py_runtime.engines.exact.lns.point import Point
from lsp2py_runtime.engines.exact.lns.subproblem import Answer, LastSolution
from lsp2py_runtime.engines.exact.mailbox import Mailbox
from lsp2py_runtime.engines.protocol import Sample
from lsp2py_runtime.ir.evaluate import TermEvaluator
from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.ir.terms import reachable
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.model.types import Value
from lsp2py_runtime.structure.separable import Kind, Separable

MOST_COLUMNS = 8000
# Longer columns count for several. HiGHS cannot be stopped, and overruns its time on dense ones.
ELEMENTS_FOR_A_COLUMN = 4
# A step evaluates the newest samples, up to about this many elements in all.
MOST_EVALUATED_ELEMENTS = 30_000
# With no more kinds than this, a sample of one is tried in all.
FEW_KINDS = 4


class Column(NamedTuple):
    kind: int
    items: tuple[int, ...]
    # For each cost, what it adds beyond an empty collection.
    costs: tuple[float, ...]


def _first(columns: list[Column], most_elements: int) -> list[Column]:
    totals = np.cumsum([len(column.items) for column in columns])
    return columns[: int(totals.searchsorted(most_elements, "right"))]


class _KindEvaluator(TermEvaluator):
    def __init__(self, problem: Problem, kinds: Sequence[Kind], cost_count: int) -> None:
        super().__init__(problem)
        self._kinds, self._cost_count = kinds, cost_count
        self._terms = []
        for kind in kinds:
            roots = [*kind.constraints, *(x for addends in kind.addends for _, x in addends)]
            self._terms.append([x for x in reachable(roots) if not x.free and x.op is not Op.TABLE])
        self._values: list[Value] = [()] * len(problem.decisions)
        self._solution = self._values

    def costs_of(self, sample: Sample) -> list[float] | None:
        """None if the collection breaks a constraint."""
        kind, values = self._kinds[sample[0]], self.values
        self._values[kind.members[0].data] = sample[1]
        self._visit(self._terms[sample[0]])
        are_defined = all(values[x] is not None for addends in kind.addends for _, x in addends)
        if not are_defined or any(values[x] != 1 for x in kind.constraints):
            return None
        compared = kind.addends[: self._cost_count]
        costs = [float(sum(w * values[x] for w, x in addends)) for addends in compared]
        return costs if all(map(math.isfinite, costs)) else None


class Recombination:
    def __init__(
        self, problem: Problem, separable: Separable, cost_count: int, mailbox: Mailbox
    ) -> None:
        self._separable, self._mailbox = separable, mailbox
        self._evaluator = _KindEvaluator(problem, separable.kinds, cost_count)
        self._empty_costs = [self._evaluator.costs_of((k, ())) for k in range(len(separable.kinds))]
        self._cost_count, self._steps = cost_count, 0
        # For each kind and set of elements, the cheapest order.
        self._columns: dict[tuple[int, frozenset[int]], Column] = {}
        self._lock = threading.Lock()

    def attempt(self, point: Point, size: int, request: SolveRequest) -> Answer:
        """Use about `size` columns. Each cost takes its turn, with the earlier ones held."""
        with self._lock:
            self._add_samples(self._mailbox.samples)
            own = self._columns_of(point)
            focus, self._steps = self._steps % self._cost_count, self._steps + 1
            others = _first(self._ranked(own, focus, request), ELEMENTS_FOR_A_COLUMN * size)[:size]
        columns = list(dict.fromkeys([*own, *others]))
        program, request = self._program(columns, own, focus, request)
        if own and all(column.costs[focus].is_integer() for column in columns):
            # Asked for a whole step less, the solver rules out most columns at once.
            cap = (request.objective, sum(column.costs[focus] for column in own) - 1)
            request = replace(request, caps=[*request.caps, cap])
        elif own:
            hint = {variable: int(variable <= len(own)) for variable in range(len(columns) + 1)}
            request = replace(request, hint=hint)
        last = LastSolution(self._mailbox.is_held)
        outcome = program.solve(request, last)
        is_complete = outcome.status is not SolverStatus.CUT_SHORT
        if last.solution is None:
            return Answer(None, is_complete, outcome.work)
        chosen = [x for x, value in zip(columns, last.solution[1:], strict=True) if value > 0.5]
        return Answer(self._solution_of(chosen), is_complete, outcome.work)

    def _add_samples(self, samples: deque[Sample]) -> None:
        count, elements = len(self._separable.kinds), 0
        while samples and elements < MOST_EVALUATED_ELEMENTS:
            own_kind, items = samples.pop()
            for kind in range(count) if count <= FEW_KINDS else (own_kind,):
                self._add((kind, items))
                elements += len(items) + 1

    def _add(self, sample: Sample) -> Column | None:
        """Gives the best column with those elements, if there is one."""
        kind, items = sample
        key = (kind, frozenset(items))
        known = self._columns.get(key)
        if (known and known.items == items) or (costs := self._evaluator.costs_of(sample)) is None:
            return known
        column = Column(
            kind, items, tuple(np.subtract(costs, self._empty_costs[kind] or 0).tolist())
        )
        if known is None or column.costs < known.costs:
            self._columns[key] = column
        return self._columns[key]

    def _columns_of(self, point: Point) -> list[Column]:
        if not point.is_feasible:
            return []
        kinds = enumerate(self._separable.kinds)
        samples = [(k, tuple(point.solution[x.data])) for k, kind in kinds for x in kind.members]
        return [column for sample in samples if sample[1] and (column := self._add(sample))]

    def _ranked(self, own: Sequence[Column], focus: int, request: SolveRequest) -> list[Column]:
        """By reduced cost. The dearest are forgotten."""
        columns = list(self._columns.values())
        program, request = self._program(columns, own, focus, request)
        if not columns or (optimum := program.relaxation(request)) is None:
            order = np.arange(len(columns))[::-1][: MOST_COLUMNS // 2]
        else:
            order = np.lexsort((-optimum.point[1:], optimum.reduced_costs[1:]))[:MOST_COLUMNS]
        ranked = _first([columns[index] for index in order], ELEMENTS_FOR_A_COLUMN * MOST_COLUMNS)
        self._columns = {(x.kind, frozenset(x.items)): x for x in reversed(ranked)}
        return ranked

    def _program(
        self, columns: Sequence[Column], own: Sequence[Column], focus: int, request: SolveRequest
    ) -> tuple[MipProgram, SolveRequest]:
        program, family, kinds = MipProgram(), self._separable.family, self._separable.kinds
        holders: list[list[int]] = [[] for _ in range(family.size)]
        users: list[list[int]] = [[] for _ in kinds]
        variables = [program.literal() for _ in columns]
        for variable, column in zip(variables, columns, strict=True):
            users[column.kind].append(variable)
            for element in column.items:
                holders[element].append(variable)
        for row in holders:
            program.restrict(Affine(dict.fromkeys(row, 1)), int(family.is_closed), 1)
        for row, kind, empty in zip(users, kinds, self._empty_costs, strict=True):
            count = len(kind.members)
            program.restrict(Affine(dict.fromkeys(row, 1)), count * (empty is None), count)
        *earlier, cost = (
            Affine({v: x.costs[index] for v, x in zip(variables, columns, strict=True)}, 0.0)
            for index in range(focus + 1)
        )
        caps = [(form, sum(x.costs[k] for x in own)) for k, form in enumerate(earlier) if own]
        return program, replace(request, objective=cost, caps=caps)

    def _solution_of(self, columns: Sequence[Column]) -> list[Value]:
        values: list[Value] = [()] * len(self._separable.family.members)
        free = [iter(kind.members) for kind in self._separable.kinds]
        for column in columns:
            values[next(free[column.kind]).data] = column.items
        return values
