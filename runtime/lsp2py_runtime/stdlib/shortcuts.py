"""The operators that fill distance tables, with one call for the usual plain arguments.

Everything else, model expressions included, goes to the general operator.
"""

from __future__ import annotations

from math import pow as _pow
from math import sqrt as _sqrt
from math import trunc as _trunc
from typing import Any

from lsp2py_runtime.model import functions


def pow(a: Any, b: Any) -> Any:
    """`a` to the power `b`, always a double."""
    try:
        return _pow(a, b)
    except (TypeError, ValueError, OverflowError):
        pass
    return functions.pow(a, b)


def sqrt(x: Any) -> Any:
    """The square root, or nan below zero."""
    try:
        return _sqrt(x)
    except (TypeError, ValueError, OverflowError):
        pass
    return functions.sqrt(x)


def round(x: Any) -> Any:
    """The nearest integer. Halves go away from zero."""
    # In this range, adding 0.5 is exact wherever it matters.
    if type(x) is float and 0.5 <= x < 1e15:
        return _trunc(x + 0.5)
    return functions.round(x)
