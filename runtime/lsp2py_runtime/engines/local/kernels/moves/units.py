"""A *unit* is an integer decision, or a one-hot group, whose value is the place of its 1."""

from __future__ import annotations

from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.kernels.evaluate.numbers import (
    assign,
    choose,
)
from lsp2py_runtime.engines.local.state import NONE, Search


@kernel
def choice_of(search: Search, unit: int, is_group: bool) -> int:
    return search.memory[search.groups[unit].chosen if is_group else unit]


@kernel
def can_take(search: Search, unit: int, is_group: bool, choice: int) -> bool:
    if is_group:
        group = search.groups[unit]
        return group.is_optional != 0 if choice == NONE else choice < group.size
    cell, domain = search.cells[unit], search.variables[unit]
    is_plain = cell.collection == NONE and not cell.is_double and domain.group == NONE
    return is_plain and domain.low <= choice <= domain.high


@kernel
def give(search: Search, unit: int, is_group: bool, choice: int) -> bool:
    return choose(search, search.groups[unit], choice) if is_group else assign(search, unit, choice)
