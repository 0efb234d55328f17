"""Sums that follow their addends by differences."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local.kernels.journal import write
from lsp2py_runtime.engines.local.native.primitives import (
    as_bits,
    as_double,
    kernel,
    wrapping_multiply_add,
)
from lsp2py_runtime.engines.local.state import UNDEFINED, Cell, CellKind, Search, SumWord


@kernel
def number_in(bits: int, is_double: int) -> float:
    return as_double(bits) if is_double else float(bits)


@kernel
def _count(search: Search, word: int, change: int) -> None:
    write(search, word, search.memory[word] + change)


@kernel
def _add_double(search: Search, total: Cell, addend: float, sign: int) -> None:
    """Add an addend, or take it back. Its rounding error is kept, so the total never drifts."""
    if not math.isfinite(addend):
        word = SumWord.PLUS_INFINITIES if addend > 0 else SumWord.MINUS_INFINITIES
        _count(
            search, total.state + (word if addend == addend else SumWord.UNDEFINED_ADDENDS), sign
        )
    elif addend != 0:
        addend *= sign
        before = as_double(search.memory[total.state + SumWord.TOTAL])
        after = before + addend
        taken = after - before
        error = (before - (after - taken)) + (addend - taken)
        error += as_double(search.memory[total.state + SumWord.CHECK])
        write(search, total.state + SumWord.TOTAL, as_bits(after))
        write(search, total.state + SumWord.CHECK, as_bits(error))


@kernel
def replace_addend(
    search: Search, total: Cell, coefficient: int, old: int, new: int, is_double: int
) -> None:
    if old == UNDEFINED or new == UNDEFINED:
        change = int(new == UNDEFINED) - int(old == UNDEFINED)
        _count(search, total.state + SumWord.UNDEFINED_ADDENDS, change)
        old = 0 if old == UNDEFINED else old
        new = 0 if new == UNDEFINED else new
    if total.kind == CellKind.DOUBLE_SUM:
        _add_double(search, total, as_double(coefficient) * number_in(old, is_double), -1)
        _add_double(search, total, as_double(coefficient) * number_in(new, is_double), 1)
        return
    word = total.state + SumWord.TOTAL
    difference = wrapping_multiply_add(old, -1, new)
    write(search, word, wrapping_multiply_add(coefficient, difference, search.memory[word]))
    if total.kind == CellKind.WIDE_SUM:
        word = total.state + SumWord.CHECK
        rough = as_double(search.memory[word]) + coefficient * (float(new) - float(old))
        write(search, word, as_bits(rough))


@kernel
def _double_total(search: Search, total: Cell) -> int:
    has_plus = search.memory[total.state + SumWord.PLUS_INFINITIES] > 0
    has_minus = search.memory[total.state + SumWord.MINUS_INFINITIES] > 0
    if has_plus and has_minus:
        return UNDEFINED
    if has_plus or has_minus:
        return as_bits(math.inf if has_plus else -math.inf)
    rounded = as_double(search.memory[total.state + SumWord.TOTAL])
    exact = rounded + as_double(search.memory[total.state + SumWord.CHECK]) + 0.0
    return as_bits(exact) if exact == exact else UNDEFINED


@kernel
def total_of(search: Search, total: Cell) -> int:
    if search.memory[total.state + SumWord.UNDEFINED_ADDENDS] > 0:
        return UNDEFINED
    if total.kind == CellKind.DOUBLE_SUM:
        return _double_total(search, total)
    wrapped = search.memory[total.state + SumWord.TOTAL]
    if total.kind == CellKind.WIDE_SUM:
        rough = as_double(search.memory[total.state + SumWord.CHECK])
        if abs(rough - wrapped) > 2.0**63:
            return UNDEFINED
    return wrapped
