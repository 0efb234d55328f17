"""Constraints as limits on numbers, so that a move can tell whether it comes nearer."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lsp2py_runtime.engines.local.compile.rewrite import MEMBERSHIP_TESTS, Rewriter
from lsp2py_runtime.ir.builder import Addend
from lsp2py_runtime.ir.facts import is_always_inside
from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.ir.terms import Loop, Term, dependents, reachable
from lsp2py_runtime.model.ops import COLLECTION_DECISIONS, Op
from lsp2py_runtime.model.types import Number

# Logic nested deeper than this only tells whether it holds.
_DEEPEST_LOGIC = 12
_MOST_MEMBERSHIP_TESTS = 150_000
_COMPARISONS = frozenset({Op.EQ, Op.LEQ, Op.LT})
# These may be defined though an operand is not: a loop, for one, may make no pass.
_FORGIVING = frozenset({Op.IIF, Op.ARRAY, Op.GENERATE, Op.FOLD, Op.CALL})
_LARGEST_DOUBLE = 1.7e308
# No move projects floats onto a limit inside logic, so its tolerance covers rounding only.
_NESTED_TOLERANCE = 1e-14


class Limit(NamedTuple):
    """The term must be defined, and lie from `low` to `high`."""

    term: Term
    low: Number
    high: Number
    # The limit as stated, if those two add a tolerance to it.
    level: Number | None = None


class Limits:
    def __init__(self, rewriter: Rewriter, problem: Problem) -> None:
        self._rewriter = rewriter
        self._builder = rewriter.builder
        self._distances: dict[tuple[Term, bool], Term] = {}
        floats = problem.terms_with(Op.FLOAT)
        self._continuous = dependents(floats, problem.without_rows.terms if floats else ())

    def by_element(self, constraint: Term) -> list[Term]:
        """A test such as `cover` as one count for each element, so that an edit recounts few."""
        if constraint.op not in MEMBERSHIP_TESTS or constraint.partial:
            return [constraint]
        builder, (array, size) = self._builder, constraint.operands
        are_decisions = array.op is Op.ARRAY and all(
            each.op in COLLECTION_DECISIONS for each in array.operands
        )
        if not (are_decisions and size.is_constant):
            return [constraint]
        if size.data * len(array.operands) > _MOST_MEMBERSHIP_TESTS:
            return [constraint]
        builder.origin, one, counts = constraint.origin, builder.constant(1), []
        for element in map(builder.constant, range(size.data)):
            tests = [builder.apply(Op.CONTAINS, each, element) for each in array.operands]
            counts.append(builder.apply(Op.SUM, *tests))
        if constraint.op is Op.COVER:
            return [builder.apply(Op.LEQ, one, count) for count in counts]
        relation = Op.EQ if constraint.op is Op.PARTITION else Op.LEQ
        return [builder.apply(relation, count, one) for count in counts]

    def of_constraint(self, constraint: Term) -> Limit:
        op, operands = constraint.op, constraint.operands
        self._builder.origin = constraint.origin
        if op in _COMPARISONS and (limit := self._of_comparison(constraint)):
            return limit
        if op is Op.OR and all(each.op is Op.BOOL or each.op is Op.NOT for each in operands):
            return Limit(self._builder.apply(Op.SUM, *map(self._as_addend, operands)), 1, math.inf)
        if op is Op.BOOL or (op is Op.NOT and operands[0].op in (Op.BOOL, Op.CONTAINS)):
            return Limit(constraint, 1, 1)
        return Limit(self._distance(constraint, True, _DEEPEST_LOGIC), -math.inf, 0)

    def _as_addend(self, literal: Term) -> Term:
        if literal.op is Op.NOT:
            return self._builder.linear([(-1, literal.operands[0])], 1)
        return literal

    def _of_comparison(self, comparison: Term) -> Limit | None:
        left, right = comparison.operands
        is_upper = not left.is_constant
        if left.is_constant or right.is_constant:
            term, level = (left, right.data) if is_upper else (right, left.data)
        elif (gap := self._gap(left, right)) is not None:
            term, level = gap, 0
        else:
            return None
        room = 0.0 if math.isinf(level) else (comparison.data or 0) * max(1, abs(level))
        if comparison.op is Op.EQ:
            # Where floats cannot be projected onto the stated limit, the tolerance must be tight.
            room *= 0.1 if comparison in self._continuous else 1.0
            return (
                Limit(term, level - room, level + room, level)
                if room
                else Limit(term, level, level)
            )
        stated = level if room else None
        direction = -1 if is_upper else 1
        if comparison.op is Op.LT:
            is_whole = isinstance(level, int) and not term.is_double
            level = level + direction if is_whole else math.nextafter(level, direction * math.inf)
        elif room:
            level -= direction * room
        low, high = (-math.inf, level) if is_upper else (level, math.inf)
        return Limit(term, low, high, stated)

    def _gap(self, left: Term, right: Term) -> Term | None:
        """`left - right` as one sum, unless that could be undefined where they are not."""
        addends: list[Addend] = []
        constant = 0
        for sign, side in ((1, left), (-1, right)):
            if side.op is Op.LINEAR and not side.may_fail:
                weights = (sign * weight for weight in side.data.coefficients)
                addends += zip(weights, side.operands, strict=True)
                constant += sign * side.data.constant
            else:
                addends.append((sign, side))
        gap = self._builder.linear(addends, constant)
        is_safe = left.bounds.is_finite or right.bounds.is_finite
        return gap if not gap.may_fail or (gap.is_double and is_safe) else None

    def _distance(self, condition: Term, wanted: bool, depth: int) -> Term:
        """A number that is 0 when the condition is as wanted, and larger the further it is."""
        if (condition, wanted) not in self._distances:
            graded = self._graded_distance(condition, wanted, depth - 1) if depth else None
            if graded is None or (graded.partial and not condition.partial):
                graded = self._builder.linear([(-1, condition)], 1) if wanted else condition
            self._distances[condition, wanted] = graded
        return self._distances[condition, wanted]

    def _graded_distance(self, condition: Term, wanted: bool, depth: int) -> Term | None:
        op, operands, builder = condition.op, condition.operands, self._builder
        if op is Op.NOT:
            return self._distance(operands[0], not wanted, depth)
        if op is Op.AND or op is Op.OR:
            distances = [self._distance(operand, wanted, depth) for operand in operands]
            return builder.apply(Op.SUM if (op is Op.AND) == wanted else Op.MIN, *distances)
        if op is Op.IIF:
            branches = (self._distance(branch, wanted, depth) for branch in operands[1:])
            return builder.apply(Op.IIF, operands[0], *branches)
        if op is Op.FOLD and condition.data.op is (Op.AND if wanted else Op.OR):
            body = self._distance(operands[1], wanted, depth)
            return builder.make(Op.FOLD, (operands[0], body), Loop(Op.SUM, condition.data.element))
        if op in MEMBERSHIP_TESTS and wanted:
            return self._rewriter.misplaced_elements(condition)
        is_order = op in (Op.LEQ, Op.LT)
        if is_order or (op is Op.EQ and wanted) or (op is Op.NEQ and not wanted):
            return self._comparison_distance(condition, wanted, is_order)
        return None

    def _comparison_distance(self, comparison: Term, wanted: bool, is_order: bool) -> Term | None:
        builder, zero = self._builder, self._builder.constant(0)
        gap = builder.difference(*comparison.operands[:: 1 if wanted else -1])
        if gap.may_fail:
            return None
        is_strict = is_order and (comparison.op is Op.LT) == wanted
        size = builder.apply(Op.ABS, gap)
        if gap.is_double or comparison.data:
            size = builder.linear([(1, size)], 1e-9 if is_strict else sys.float_info.min)
            if comparison.data and wanted and comparison in self._continuous:
                comparison = builder.make(comparison.op, comparison.operands, _NESTED_TOLERANCE)
            return builder.apply(Op.IIF, comparison, *((zero, size) if wanted else (size, zero)))
        if is_order:
            return builder.apply(Op.MAX, builder.linear([(1, gap)], int(is_strict)), zero)
        return size


def limits_of_costs(costs: Sequence[Term]) -> Iterator[Limit]:
    for cost in costs:
        if cost.partial or not cost.bounds.is_finite:
            yield Limit(cost, -math.inf, _LARGEST_DOUBLE if cost.is_double else math.inf)


def implied_limits(roots: Sequence[Term]) -> Iterator[Limit]:
    """The conditions for the roots to be defined. Their violations guide the search there."""
    required = {root for root in roots if root.partial}
    for term in reversed(reachable(required, within=lambda term: term.partial and not term.free)):
        if term not in required:
            continue
        operands = term.operands[:1] if term.op in _FORGIVING else term.operands
        if term.op not in (Op.ARRAY, Op.CALL):
            required.update(operand for operand in operands if not operand.free)
        if term.op is Op.AT and term.operands[0].op in (Op.TABLE, Op.ARRAY):
            for index, length in zip(term.operands[1:], term.operands[0].lengths, strict=False):
                if not is_always_inside(index, length):
                    yield Limit(index, 0, length.longest - 1)
        elif term.op is Op.LINEAR and len(operands) > 2:
            yield from (Limit(each, -math.inf, math.inf) for each in operands if each.partial)
