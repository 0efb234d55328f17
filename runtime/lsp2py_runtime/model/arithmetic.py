"""Arithmetic as C does it: infinities and nan where Python would raise."""

from __future__ import annotations

import math
from collections.abc import Callable

from lsp2py_runtime.model.types import Number

# In a constraint, two doubles may differ by this much, times their size if that exceeds 1.
TOLERANCE = 1e-6


def total(*numbers: Number) -> Number:
    """The sum, rounded once, so that it does not depend on the order of a set."""
    rough = sum(numbers)
    if isinstance(rough, float) and math.isfinite(rough):
        return math.fsum(numbers)
    return rough


def divide(dividend: Number, divisor: Number) -> float:
    if divisor != 0:
        return float(dividend) / float(divisor)
    if dividend == 0 or dividend != dividend:
        return math.nan
    return math.copysign(math.inf, dividend)


def quotient(dividend: int, divisor: int) -> int | None:
    """Integer division toward zero."""
    if divisor == 0:
        return None
    size = abs(dividend) // abs(divisor)
    return size if (dividend < 0) == (divisor < 0) else -size


def remainder(dividend: int, divisor: int) -> int | None:
    """What `quotient` leaves: it has the sign of the dividend."""
    if divisor == 0:
        return None
    size = abs(dividend) % abs(divisor)
    return -size if dividend < 0 else size


def ceil(number: Number) -> int | None:
    return math.ceil(number) if _is_finite(number) else None


def floor(number: Number) -> int | None:
    return math.floor(number) if _is_finite(number) else None


def nearest(number: Number) -> int | None:
    """The nearest integer; halves go away from zero."""
    if not _is_finite(number):
        return None
    whole = int(number)
    # Adding 0.5 first would round 0.49999999999999994 up.
    if abs(number - whole) < 0.5:
        return whole
    return whole + 1 if number > 0 else whole - 1


def _is_finite(number: Number) -> bool:
    return isinstance(number, int) or math.isfinite(number)


def sqrt(number: Number) -> float:
    return math.sqrt(number) if number >= 0 else math.nan


def log(number: Number) -> float:
    if number > 0:
        return math.log(number)
    return -math.inf if number == 0 else math.nan


def exp(number: Number) -> float:
    try:
        return math.exp(number)
    except OverflowError:
        return math.inf


def _periodic(function: Callable[[float], float]) -> Callable[[Number], float]:
    return lambda angle: function(angle) if _is_finite(angle) else math.nan


cos = _periodic(math.cos)
sin = _periodic(math.sin)
tan = _periodic(math.tan)


def power(base: Number, exponent: Number) -> float:
    try:
        return math.pow(base, exponent)
    except OverflowError:
        return -math.inf if base < 0 and exponent % 2 == 1 else math.inf
    except ValueError:
        return math.inf if base == 0 else math.nan


def are_close(left: Number, right: Number, tolerance: float) -> bool:
    return math.isclose(left, right, rel_tol=tolerance, abs_tol=tolerance)
