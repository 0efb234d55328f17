"""Programs with continuous variables, for GLOP, or for SCIP if there are integers too."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lsp2py_runtime.engines.exact.backends import units
from lsp2py_runtime.engines.exact.backends.affine import Affine, Literal, count_of
from lsp2py_runtime.engines.exact.backends.backends import Call, Reason
from lsp2py_runtime.engines.exact.backends.claims import (
    ROW_SHARE,
    safely_inside,
    solve_continuous,
    solve_mixed,
)
from lsp2py_runtime.engines.exact.backends.matrix import Matrix, Vector, matrix_of
from lsp2py_runtime.engines.exact.backends.program import (
    Arc,
    Listener,
    Outcome,
    SolveRequest,
    SolverProgram,
    SolverStatus,
)
from lsp2py_runtime.engines.exact.refusals import Inexpressible
from lsp2py_runtime.model.bounds import Bounds
from lsp2py_runtime.model.types import Number

# Beyond this, the product of two numbers might overflow.
LARGEST_NUMBER = 1e100
_UNEVEN = "its numbers differ too much in size; narrower bounds on the floats may help"


class LinearOptimum(NamedTuple):
    """Only the bound is certified, by the dual values."""

    point: Vector
    reduced_costs: Vector
    bound: float


class MipProgram(SolverProgram):
    def __init__(self) -> None:
        super().__init__()
        self._rows: list[tuple[Affine, Bounds]] = []

    def check_objective(self, form: Affine) -> None:
        if not max(map(abs, (form.constant, *form.terms.values()))) <= LARGEST_NUMBER:
            raise Inexpressible("with numbers this large beside float decisions")

    def _add_clause(self, literals: list[Literal]) -> None:
        self._rows.append((count_of(literals), Bounds(1, math.inf)))

    def exactly_one(self, literals: Sequence[Literal]) -> None:
        self._rows.append((count_of(literals), Bounds(1, 1)))

    def _add_row(self, form: Affine, spans: list[Bounds], when: list[Literal]) -> None:
        self.check_objective(form)
        if len(spans) == 2:
            side = self.literal()
            self._add_row(form, spans[:1], [*when, side])
            self._add_row(form, spans[1:], [*when, ~side])
            return
        (low, high), reach = spans[0], self.range_of(form)
        low, high = (
            (-math.inf if low == reach.low else low),
            (math.inf if high == reach.high else high),
        )
        if not when:
            self._rows.append((form, Bounds(low, high)))
            return
        unmet = count_of(~literal for literal in when)
        if low > -math.inf:
            self._rows.append((form.plus(unmet, _switch(low - reach.low)), Bounds(low, math.inf)))
        if high < math.inf:
            self._rows.append(
                (form.plus(unmet, -_switch(reach.high - high)), Bounds(-math.inf, high))
            )

    def maximum(self, target: Affine, operands: Sequence[Affine], *, prefers_lower: bool) -> None:
        excesses = [target.plus(operand, -1) for operand in operands]
        for excess in excesses:
            self.restrict(excess, 0, math.inf)
        if not prefers_lower:
            reached = [self.literal() for _ in operands]
            self.exactly_one(reached)
            for literal, excess in zip(reached, excesses, strict=True):
                self.restrict(excess, -math.inf, 0, [literal])

    def product(self, target: Affine, left: Affine, right: Affine) -> None:
        """Linearised by the binary expansion of the factor with the smaller range."""
        narrow, wide = sorted((left, right), key=lambda form: self.range_of(form).size)
        ((variable, weight),) = narrow.terms.items()
        (low, high), reach = self.domains[variable], self.range_of(wide)
        digits: dict[int, Number] = {variable: -1}
        rest = target.plus(wide, -(narrow.constant + weight * low))
        for place in range(int(high - low).bit_length()):
            digit = self.literal()
            digits[digit] = 2**place
            part = Affine({self.variable(min(reach.low, 0), max(reach.high, 0)): 1})
            self.restrict(part.plus(wide, -1), 0, 0, [digit])
            self.restrict(part, 0, 0, [~digit])
            rest = rest.plus(part, -weight * 2**place)
        self.restrict(Affine(digits, low), 0, 0)
        self.restrict(rest, 0, 0)

    def circuit(self, arcs: Sequence[Arc]) -> None:
        """Subtours are ruled out by numbering the nodes (Miller, Tucker and Zemlin)."""
        leaving, entering = defaultdict(list), defaultdict(list)
        for tail, head, literal in arcs:
            leaving[tail].append(literal)
            entering[head].append(literal)
        for node in leaving.keys() | entering.keys():
            self.exactly_one(leaving[node])
            self.exactly_one(entering[node])
        numbers = {
            node: self.variable(0, len(leaving)) for node in leaving.keys() | entering.keys()
        }
        for tail, head, literal in arcs:
            if 0 != tail != head != 0:
                self.restrict(Affine({numbers[head]: 1, numbers[tail]: -1}), 1, math.inf, [literal])

    def relaxation(self, request: SolveRequest) -> LinearOptimum | None:
        """None if the LP was not solved."""
        if (matrix := matrix_of(self, self._rows, request.objective, {})) is None:
            return None
        matrix = replace(matrix, is_integer=np.zeros_like(matrix.is_integer))
        scaled = units.scaled(matrix, units.sizes_by_rows(matrix))
        matrix = scaled.matrix
        answer = Call(matrix, lambda: False).highs(request)
        if answer.reason is not Reason.OPTIMAL or answer.point is None or answer.prices is None:
            return None
        reduced = matrix.costs - matrix.by_column(matrix.entries * answer.prices[matrix.rows])
        bound = matrix.dual_bound(answer.prices) - ROW_SHARE * matrix.cost_size(answer.point)
        unit = scaled.cost_unit
        return LinearOptimum(
            answer.point * scaled.units, reduced * unit / scaled.units, bound * unit
        )

    def solve(self, request: SolveRequest, listener: Listener) -> Outcome:
        caps = [(form, Bounds(-math.inf, cap)) for form, cap in request.caps]
        fixed = {variable: Bounds(value, value) for variable, value in request.fixed.items()}

        def restricted(narrowed: Mapping[int, Bounds]) -> Matrix | None:
            return matrix_of(self, self._rows + caps, request.objective, {**fixed, **narrowed})

        if (matrix := restricted({})) is None:
            return Outcome(SolverStatus.INFEASIBLE, 0.0)
        if request.is_heuristic:
            return _solve_unchecked(matrix, request, listener)
        if matrix.has_integers:
            finding = solve_mixed(matrix, restricted, request, listener)
        else:
            finding = solve_continuous(matrix, request, listener)
        if finding.bound == math.inf:
            return Outcome(SolverStatus.INFEASIBLE, finding.work)
        if finding.point is not None:
            listener.on_solution(finding.point.tolist(), finding.work)
            inside = safely_inside(finding.point, matrix, restricted, request, listener)
            if inside is not None:
                listener.on_solution(inside.tolist(), finding.work)
        if finding.bound > -math.inf:
            listener.on_bound(finding.bound)
        if finding.is_cut_short:
            return Outcome(SolverStatus.CUT_SHORT, finding.work)
        if finding.point is None:
            return Outcome(SolverStatus.FAILED, finding.work, finding.fault or _UNEVEN)
        return Outcome(SolverStatus.SOLVED, finding.work)


def _solve_unchecked(matrix: Matrix, request: SolveRequest, listener: Listener) -> Outcome:
    """HiGHS finds good solutions of a small MIP several times sooner than SCIP."""
    scaled = units.scaled_for_cuts(matrix)
    hint = {v: float(x / scaled.units[v]) for v, x in request.hint.items()}
    answer = Call(scaled.matrix, listener.must_stop).highs(replace(request, hint=hint))
    if answer.point is not None:
        listener.on_solution((answer.point * scaled.units).tolist(), answer.work)
    return Outcome(
        SolverStatus.CUT_SHORT if answer.is_cut_short else SolverStatus.SOLVED, answer.work
    )


def _switch(width: Number) -> Number:
    if not width <= LARGEST_NUMBER:
        raise Inexpressible("over a range this wide beside float decisions")
    return width
