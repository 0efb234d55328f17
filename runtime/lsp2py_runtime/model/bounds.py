"""Interval arithmetic: where an operator's result lies, given where its operands do.

Bounds hold whenever the result is defined. Those of an array bound its elements.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

from lsp2py_runtime.model import arithmetic
from lsp2py_runtime.model.types import Number


class Bounds(NamedTuple):
    low: Number
    high: Number

    @property
    def size(self) -> Number:
        """The largest absolute value."""
        return max(-self.low, self.high)

    @property
    def is_finite(self) -> bool:
        return self.size < math.inf

    def holds(self, number: Number) -> bool:
        return self.low <= number <= self.high


ANYTHING = Bounds(-math.inf, math.inf)
ZERO_OR_ONE = Bounds(0, 1)
_TRUE = Bounds(1, 1)
_FALSE = Bounds(0, 0)


def _spanning(*corners: Number) -> Bounds:
    if any(corner != corner for corner in corners):
        return ANYTHING
    return Bounds(min(corners), max(corners))


def anything(*operands: Bounds) -> Bounds:
    return ANYTHING


def boolean(*operands: Bounds) -> Bounds:
    return ZERO_OR_ONE


def first(operand: Bounds, *others: Bounds) -> Bounds:
    return operand


def hull(*operands: Bounds) -> Bounds:
    if not operands:
        return _FALSE
    return Bounds(min(each.low for each in operands), max(each.high for each in operands))


def total(*operands: Bounds) -> Bounds:
    return _spanning(
        arithmetic.total(*(each.low for each in operands)),
        arithmetic.total(*(each.high for each in operands)),
    )


def difference(left: Bounds, right: Bounds) -> Bounds:
    return _spanning(left.low - right.high, left.high - right.low)


def product(*operands: Bounds) -> Bounds:
    result = _TRUE
    for operand in operands:
        # Zero times an infinity is undefined, and zero times anything nearer is zero.
        result = _spanning(*(a * b if a and b else 0 for a in result for b in operand))
        if result.size > 1e300:
            result = Bounds(
                0 if result.low >= 0 else -math.inf, 0 if result.high <= 0 else math.inf
            )
    return result


def minimum(*operands: Bounds) -> Bounds:
    return Bounds(min(each.low for each in operands), min(each.high for each in operands))


def maximum(*operands: Bounds) -> Bounds:
    return Bounds(max(each.low for each in operands), max(each.high for each in operands))


def absolute(operand: Bounds) -> Bounds:
    return Bounds(max(0, operand.low, -operand.high), operand.size)


def distance(left: Bounds, right: Bounds) -> Bounds:
    return absolute(difference(left, right))


def ratio(dividend: Bounds, divisor: Bounds) -> Bounds:
    if divisor.holds(0):
        return Bounds(0 if dividend.low >= 0 and divisor.low >= 0 else -math.inf, math.inf)
    return _spanning(*(arithmetic.divide(a, b) for a in dividend for b in divisor))


def quotient(dividend: Bounds, divisor: Bounds) -> Bounds:
    return Bounds(0 if dividend.low >= 0 and divisor.low >= 0 else -dividend.size, dividend.size)


def remainder(dividend: Bounds, divisor: Bounds) -> Bounds:
    size = max(divisor.size - 1, 0)
    return Bounds(max(min(dividend.low, 0), -size), min(max(dividend.high, 0), size))


def rising(
    function: Callable[[Number], Number | None], since: float = -math.inf
) -> Callable[[Bounds], Bounds]:
    """The rule for a function that never falls, and is undefined below `since`."""

    def image(end: Number) -> Number:
        result = function(max(end, since))
        return end if result is None else result

    return lambda operand: Bounds(image(operand.low), image(operand.high))


def wave(operand: Bounds) -> Bounds:
    return Bounds(-1, 1)


def power(base: Bounds, exponent: Bounds) -> Bounds:
    fixed = exponent.low == exponent.high
    if fixed and exponent.low >= 0 and exponent.low % 2 == 0:
        base = absolute(base)
    elif fixed and exponent.low % 1 > 0 and base.is_finite:
        base = Bounds(max(base.low, 0), max(base.high, 0))
    if base.low >= 0 or (fixed and exponent.low > 0 and exponent.low % 2 == 1):
        return _spanning(*(arithmetic.power(a, b) for a in base for b in exponent))
    return ANYTHING


def choice(condition: Bounds, if_true: Bounds, if_false: Bounds) -> Bounds:
    if condition.low == condition.high:
        return if_true if condition.low else if_false
    return hull(if_true, if_false)


def negation(operand: Bounds) -> Bounds:
    return Bounds(1 - operand.high, 1 - operand.low)


def conjunction(*operands: Bounds) -> Bounds:
    return minimum(_TRUE, *operands)


def disjunction(*operands: Bounds) -> Bounds:
    return maximum(_FALSE, *operands)


def at_most(left: Bounds, right: Bounds) -> Bounds:
    return Bounds(int(left.high <= right.low), int(left.low <= right.high))


def at_least(left: Bounds, right: Bounds) -> Bounds:
    return at_most(right, left)


def below(left: Bounds, right: Bounds) -> Bounds:
    return negation(at_most(right, left))


def above(left: Bounds, right: Bounds) -> Bounds:
    return negation(at_most(left, right))


def equal(left: Bounds, right: Bounds) -> Bounds:
    return minimum(at_most(left, right), at_most(right, left))


def unequal(left: Bounds, right: Bounds) -> Bounds:
    return negation(equal(left, right))
