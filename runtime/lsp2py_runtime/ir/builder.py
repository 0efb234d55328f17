"""Making terms. Each is simplified as it is made, and equal terms are shared (hash-consing)."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Callable, Iterable, Sequence
from itertools import count, islice, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lsp2py_runtime.ir import facts
from lsp2py_runtime.ir.terms import Length, Linear, Term
from lsp2py_runtime.model.arithmetic import are_close
from lsp2py_runtime.model.bounds import ANYTHING, ZERO_OR_ONE, Bounds
from lsp2py_runtime.model.evaluator import as_number
from lsp2py_runtime.model.operators import OPERATORS
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.model.types import LARGEST_INT, Number

Addend = tuple[Number, Term]

STEPS_BETWEEN_CHECKPOINTS = 4096
_OPERANDS_A_STEP = 8
# Reading a member from an enum takes as long as ten other reads.
_CONSTANT, _LINEAR, _SUM, _IIF = Op.CONSTANT, Op.LINEAR, Op.SUM, Op.IIF
_PROD, _NOT = Op.PROD, Op.NOT
# Common operators that have no rule of their own, and so skip the search for one.
_UNCHANGED = frozenset({Op.EQ, Op.NEQ, Op.LEQ, Op.LT, Op.ABS})
# A sum of at most this many terms is copied into the sums that use it.
_SHORT_SUM = 3
# Nested `and`, `or`, `min` and `max` are merged up to this many operands.
_SHORT_CHAIN = 32
_ASSOCIATIVE = frozenset({Op.AND, Op.OR, Op.MIN, Op.MAX})
_NEUTRAL = {Op.AND: 1, Op.OR: 0, Op.XOR: 0, Op.MIN: None, Op.MAX: None}
# The operators that read sequences, and how many of their operands are those: None for all.
_READERS = {
    **dict.fromkeys((Op.COUNT, Op.ITEM, Op.INDEX_OF, Op.CONTAINS, Op.FIND), 1),
    **dict.fromkeys((Op.PARTITION, Op.DISJOINT, Op.COVER), 1),
    **dict.fromkeys((Op.SORT, Op.DISTINCT, Op.UNION, Op.INTERSECTION), None),
}


class Builder:
    def __init__(self, first_rank: int = 0) -> None:
        # The graph node that messages about new terms point to.
        self.origin = 0
        # Called now and then. It may raise, to abandon long work.
        self.checkpoint: Callable[[], None] = lambda: None
        self._known: dict[Any, Term] = {}
        self._ranks = count(first_rank)
        self._steps_left = STEPS_BETWEEN_CHECKPOINTS

    def leaf(self, op: Op, data: Any, bounds: Bounds, *, is_double: bool = False) -> Term:
        """A new term without operands, equal to no other."""
        term = Term(op, (), data, next(self._ranks), self.origin, bounds)
        term.is_double = is_double
        return term

    def booleans(self, origins: Sequence[int], first_place: int) -> list[Term]:
        """New decisions in a row, one for each origin."""
        made: list[Term] = []
        places, bounds = count(first_place), repeat(ZERO_OR_ONE)
        terms = map(Term, repeat(Op.BOOL), repeat(()), places, self._ranks, origins, bounds)
        while len(made) < len(origins):
            self.checkpoint()
            made += islice(terms, min(STEPS_BETWEEN_CHECKPOINTS, len(origins) - len(made)))
        return made

    def constant(self, number: Number | None) -> Term:
        key = (number, type(number))
        if (term := self._known.get(key)) is None:
            bounds = Bounds(number or 0, number or 0)
            term = self.leaf(Op.CONSTANT, number, bounds, is_double=isinstance(number, float))
            term.partial = term.may_fail = number is None
            self._known[key] = term
        return term

    def table(self, numbers: NDArray[Any]) -> Term:
        is_double = numbers.dtype.kind == "f"
        numbers = np.ascontiguousarray(numbers, np.float64 if is_double else np.int64)
        key = (numbers.shape, is_double, hashlib.sha256(numbers.reshape(-1).data).digest())
        if (term := self._known.get(key)) is None:
            ends = (numbers.min().item(), numbers.max().item()) if numbers.size else (0, 0)
            term = self.leaf(Op.TABLE, numbers, Bounds(*ends), is_double=is_double)
            term.lengths = tuple(Length(size, size) for size in numbers.shape)
            self._known[key] = term
        return term

    def element_of(self, domain: Term) -> Term:
        """A new parameter that runs over a sequence."""
        term = self.leaf(Op.PARAMETER, None, domain.bounds, is_double=domain.is_double)
        term.lengths, term.free = domain.lengths[1:], frozenset([term])
        term.partial = domain.has_holes
        term.has_holes = domain.has_holes and bool(term.lengths)
        return term

    def previous(self, *, is_double: bool, is_bool: bool) -> Term:
        """A new parameter for the last result of a recursive array."""
        bounds = ANYTHING if is_double else Bounds(0, 1) if is_bool else facts.ANY_INT
        term = self.leaf(Op.PARAMETER, None, bounds, is_double=is_double)
        term.free, term.partial = frozenset([term]), True
        return term

    def make(self, op: Op, operands: Sequence[Term], data: Any = None) -> Term:
        """The term as given, or a constant if its bounds leave one value."""
        operands = tuple(operands)
        key = (op, operands, data, op is _LINEAR and isinstance(data.constant, float))
        if (term := self._known.get(key)) is None:
            term = Term(op, operands, data, next(self._ranks), self.origin)
            self._steps_left -= 1 + len(operands) // _OPERANDS_A_STEP
            if self._steps_left < 0:
                self._steps_left = STEPS_BETWEEN_CHECKPOINTS
                self.checkpoint()
            facts.describe(term)
            low, high = term.bounds
            if low == high and not term.partial and not term.lengths:
                term = self.constant(as_number(low, term.is_double))
            self._known[key] = term
        return term

    def make_all(
        self,
        op: Op,
        origins: Sequence[int],
        operands: Sequence[tuple[Term, ...]],
        data: Sequence[Any],
        bounds: Sequence[Bounds],
    ) -> list[Term]:
        """What `make` gives, for integers that are always defined and whose bounds are known."""
        made: list[Term] = []
        keys = zip(repeat(op), operands, data, repeat(False))
        terms = map(Term, repeat(op), operands, data, self._ranks, origins, bounds)
        while len(made) < len(origins):
            self.checkpoint()
            made += map(self._known.setdefault, islice(keys, STEPS_BETWEEN_CHECKPOINTS), terms)
        return made

    def apply(self, op: Op, *operands: Term, data: Any = None) -> Term:
        """An operator's simplest term. Loops are made in `loops.py`."""
        if op in _UNCHANGED:
            return self._folded(self.make(op, operands, data))
        if op is _SUM:
            return self.linear([(1, operand) for operand in operands])
        if op is _LINEAR:
            return self.linear(zip(data.coefficients, operands, strict=True), data.constant)
        if op is _IIF:
            return self._choice(*operands)
        if op in _NEUTRAL:
            return self._chain(op, operands)
        if op is _PROD:
            return self._product(operands)
        if op is _NOT and operands[0].op is _NOT:
            return operands[0].operands[0]
        if op is Op.ARRAY:
            return self._array(operands)
        if op is Op.AT:
            return self._at(operands[0], operands[1:])
        if op in _READERS and not all(each.lengths for each in operands[: _READERS[op]]):
            return self.constant(None)
        if op is Op.ITEM and facts.is_always_inside(operands[1], operands[0].lengths[0]):
            return self._at(operands[0], operands[1:])
        if op in (Op.CEIL, Op.FLOOR, Op.ROUND) and not operands[0].is_double:
            return operands[0]
        return self._folded(self.make(op, operands, data))

    def difference(self, left: Term, right: Term) -> Term:
        return self.linear([(1, left), (-1, right)])

    def provided(self, term: Term, *others: Term) -> Term:
        """A number that is undefined whenever one of the other integers is."""
        return self.linear([(1, term), *((0, other) for other in others)])

    def linear(self, addends: Iterable[Addend], constant: Number = 0) -> Term:
        weights: dict[Term, Number] = {}
        is_double = isinstance(constant, float)
        pending = list(addends)
        pending.reverse()
        while pending:
            weight, term = pending.pop()
            is_double = is_double or term.is_double or isinstance(weight, float)
            op = term.op
            if op is _CONSTANT and term.data is not None:
                constant += weight * term.data
            elif op is _LINEAR and _is_worth_copying(term, weight):
                constant += weight * term.data.constant
                scaled = [weight * inner for inner in reversed(term.data.coefficients)]
                pending += zip(scaled, reversed(term.operands), strict=True)
            elif term in weights:
                weights[term] += weight
            else:
                weights[term] = weight
        return self._weighted_sum(weights, constant, is_double)

    def _weighted_sum(self, weights: dict[Term, Number], constant: Number, is_double: bool) -> Term:
        if 0 in weights.values():
            weights = {term: w for term, w in weights.items() if w or _may_be_irregular(term)}
        if not weights or constant != constant:
            return self.constant(as_number(constant, is_double))
        if len(weights) == 1 and constant == 0 and 1 in weights.values():
            return next(iter(weights))
        coefficients = tuple(weights.values())
        if is_double:
            linear = Linear(tuple(map(float, coefficients)), float(constant))
            return self.make(_LINEAR, list(weights), linear)
        if max(map(abs, (*coefficients, constant))) > LARGEST_INT:
            return self._oversized_sum(weights, int(constant))
        return self.make(_LINEAR, list(weights), Linear(coefficients, constant))

    def _oversized_sum(self, weights: dict[Term, Number], constant: int) -> Term:
        """Keep coefficients within 64 bits, by moving the excess into products."""
        weights = dict(weights)
        if abs(constant) > LARGEST_INT:
            weights[self.constant(1)], constant = constant, 0
        for term, weight in list(weights.items()):
            if abs(weight) > LARGEST_INT:
                high, weights[term] = divmod(int(weight), 2**62)
                shifted = self.make(Op.PROD, [term, self.constant(2**62)])
                weights[shifted] = max(min(high, LARGEST_INT), -LARGEST_INT)
        return self.make(_LINEAR, list(weights), Linear(tuple(weights.values()), constant))

    def _product(self, operands: Sequence[Term]) -> Term:
        factors = [operand for operand in operands if not operand.is_constant]
        scale = math.prod(operand.data for operand in operands if operand.is_constant)
        if not factors:
            return self.constant(as_number(scale, isinstance(scale, float)))
        if len(factors) == 1 and abs(scale) <= LARGEST_INT:
            return self.linear([(scale, factors[0])])
        product = self.make(Op.PROD, factors)
        if product.may_fail or not abs(scale) <= LARGEST_INT:
            return self.make(Op.PROD, operands)
        return self.linear([(scale, product)])

    def _choice(self, condition: Term, if_true: Term, if_false: Term) -> Term:
        if condition.is_constant:
            return if_true if condition.data else if_false
        if if_true is if_false and not condition.partial:
            return if_true
        return self.make(_IIF, (condition, if_true, if_false))

    def _chain(self, op: Op, operands: Sequence[Term]) -> Term:
        if op in _ASSOCIATIVE:
            merged: list[Term] = []
            for operand in operands:
                is_short = operand.op is op and len(operand.operands) < _SHORT_CHAIN
                merged += operand.operands if is_short else (operand,)
            operands = list(dict.fromkeys(merged))
        neutral = _NEUTRAL[op]
        kept = [
            each
            for each in operands
            if each.operands or not (each.is_constant and each.data == neutral)
        ]
        if len(kept) < 2:
            return kept[0] if kept else self.constant(neutral)
        return self._folded(self.make(op, kept))

    def _array(self, elements: Sequence[Term]) -> Term:
        is_table = all(each.op is Op.TABLE or each.is_constant for each in elements)
        if is_table and len({each.lengths for each in elements}) <= 1:
            dtype = np.float64 if any(each.is_double for each in elements) else np.int64
            return self.table(np.array([each.data for each in elements], dtype))
        return self.make(Op.ARRAY, elements)

    def _at(self, array: Term, indices: Sequence[Term]) -> Term:
        if not indices:
            return array
        if array.op is Op.AT:
            return self._at(array.operands[0], [*array.operands[1:], *indices])
        if len(indices) > len(array.lengths):
            return self.constant(None)
        for axis, index in enumerate(indices):
            if not index.is_constant:
                continue
            if not 0 <= index.data < array.lengths[axis].longest:
                if len(indices) == len(array.lengths):
                    return self.constant(None)
            elif (section := self._section(array, axis, index)) is not None:
                return self._at(section, [*indices[:axis], *indices[axis + 1 :]])
        return self.make(Op.AT, [array, *indices])

    def _section(self, array: Term, axis: int, index: Term) -> Term | None:
        """The part of an array at one constant index, so that it depends on no other part."""
        if array.op is Op.ARRAY and axis == 0:
            return array.operands[index.data]  # type: ignore[no-any-return]
        if array.op is Op.TABLE and array.data.ndim == 1:
            return self.constant(array.data[index.data].item())
        key = (Op.AT, array, axis, index)
        if key not in self._known and array.op is Op.TABLE:
            self._known[key] = self.table(array.data.take(index.data, axis))
        elif key not in self._known and array.op is Op.ARRAY:
            if axis == 1:
                rows = [self._at(row, [index]) for row in array.operands]
            else:
                parts = [self._section(row, axis - 1, index) for row in array.operands]
                rows = [part for part in parts if part is not None]
            if len(rows) == len(array.operands):
                self._known[key] = self._array(rows)
        return self._known.get(key)

    def _folded(self, term: Term) -> Term:
        """A term on constant numbers, as a constant."""
        operands = term.operands
        numbers = [each.data for each in operands if each.op is _CONSTANT]
        if not numbers or term.lengths or term.op is Op.CALL:
            return term
        if None in numbers:
            return self.constant(None)
        if len(numbers) < len(operands):
            return term
        value = OPERATORS[term.op].meaning(*numbers)
        if term.data is not None:
            value = value or are_close(numbers[0], numbers[1], term.data)
        return self.constant(as_number(value, term.is_double))


def _may_be_irregular(term: Term) -> bool:
    """Whether zero times the term may be other than zero."""
    return term.partial or not term.bounds.is_finite


def _is_worth_copying(inner: Term, weight: Number) -> bool:
    """Whether a sum may take over an inner one's addends. Scaling doubles would round anew."""
    if inner.may_fail or len(inner.operands) > _SHORT_SUM:
        return False
    return abs(weight) == 1 or not (inner.is_double or isinstance(weight, float))
