"""Extending a move so that it satisfies a constraint that it broke: an ejection chain."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.kernels.chance import random_below
from lsp2py_runtime.engines.local.kernels.journal import is_in_this_move
from lsp2py_runtime.engines.local.kernels.numbers import random_step, shift, value_of
from lsp2py_runtime.engines.local.kernels.penalties import current_shortfall
from lsp2py_runtime.engines.local.kernels.picking import is_number_decision, source_under
from lsp2py_runtime.engines.local.kernels.propagation import propagate
from lsp2py_runtime.engines.local.kernels.sums import number_in
from lsp2py_runtime.engines.local.native.primitives import kernel
from lsp2py_runtime.engines.local.state import NONE, UNDEFINED, Constraint, Search


@kernel
def _broken_constraint(search: Search) -> int:
    count = search.repriced_count
    start = random_below(search, count)
    for step in range(count):
        index = search.repriced[(start + step) % count]
        if current_shortfall(search, search.constraints[index]) != 0:
            return index
    return NONE


@kernel
def _excess(search: Search, constraint: Constraint) -> float:
    """How far the value is past the target: an equality's middle, or just inside a limit."""
    value = search.memory[constraint.cell]
    if value == UNDEFINED:
        return math.nan
    number = number_in(value, constraint.is_double)
    low = number_in(constraint.low, constraint.is_double)
    high = number_in(constraint.high, constraint.is_double)
    nearest = low if abs(number - low) < abs(number - high) else high
    if not constraint.is_double:
        return number - nearest
    margin = 1e-9 * max(1.0, abs(nearest))
    if high - low < 1e4 * margin:
        return number - (low + high) / 2
    return number - (low + margin if nearest == low else high - margin)


@kernel
def _is_free(search: Search, index: int) -> bool:
    return is_number_decision(search, index) and not is_in_this_move(search, index)


@kernel
def _jump(search: Search, decision: int, change: float) -> bool:
    """An integer goes at least as far as asked."""
    if not search.cells[decision].is_double:
        change = math.copysign(math.floor(min(abs(change), 2.0**62) + (1 - 1e-6)), change)
    return shift(search, decision, change)


@kernel
def _solve_by_secants(search: Search, constraint: Constraint, decision: int) -> bool:
    """Adjust one decision whose effect is only known by trying."""
    point, excess = value_of(search, decision), _excess(search, constraint)
    if not shift(search, decision, random_step(search, decision)):
        return False
    is_flag = search.variables[decision].high == 1 and search.variables[decision].low == 0
    for _ in range(0 if is_flag else tuning.MOST_SECANT_STEPS):
        propagate(search)
        new_point, new_excess = value_of(search, decision), _excess(search, constraint)
        if current_shortfall(search, constraint) == 0 or new_excess == excess:
            break
        slope = (new_excess - excess) / (new_point - point)
        if not shift(search, decision, -new_excess / slope):
            break
        point, excess = new_point, new_excess
    return True


@kernel
def _adjust(search: Search, constraint: Constraint) -> bool:
    cell = search.cells[constraint.cell]
    count, excess = cell.end_input - cell.first_input, _excess(search, constraint)
    position = random_below(search, count)
    for _ in range(min(count, tuning.MOST_SCANNED_ADDENDS)):
        position = position + 1 if position + 1 < count else 0
        addend = search.inputs[cell.first_input + position]
        if addend.coefficient != 0 and is_number_decision(search, addend.cell):
            is_free = not is_in_this_move(search, addend.cell)
            if is_free and _jump(search, addend.cell, -excess / addend.coefficient):
                return True
        # An addend that is zero seldom helps to lower a sum.
        elif search.memory[addend.cell] != 0 or not excess * addend.coefficient > 0:
            source = source_under(search, addend.cell)
            if _is_free(search, source):
                return _solve_by_secants(search, constraint, source)
    return False


@kernel
def repair(search: Search, most_steps: int) -> None:
    for _ in range(most_steps):
        broken = _broken_constraint(search)
        if broken == NONE or not _adjust(search, search.constraints[broken]):
            return
        propagate(search)
