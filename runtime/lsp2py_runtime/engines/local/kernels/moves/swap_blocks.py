"""Two runs of consecutive decisions exchange their values, or one run takes a single value.

Programs make their tables row by row, and two decisions that meet in a sum are often in one column.
So this swaps some days between two people's rosters. A one-hot group counts as one decision.
"""

from __future__ import annotations

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.jit.primitives import entry, kernel
from lsp2py_runtime.engines.local.kernels.evaluate.numbers import (
    random_step,
    set_integer,
)
from lsp2py_runtime.engines.local.kernels.moves.picking import pick_number, pick_relative
from lsp2py_runtime.engines.local.kernels.moves.units import can_take, choice_of, give
from lsp2py_runtime.engines.local.kernels.rng import (
    coin,
    random_below,
    random_stride,
)
from lsp2py_runtime.engines.local.state import NONE, Search


@kernel
def _swap_units(search: Search, one: int, other: int, is_group: bool) -> bool:
    choice, other_choice = choice_of(search, one, is_group), choice_of(search, other, is_group)
    if not (
        can_take(search, one, is_group, other_choice) and can_take(search, other, is_group, choice)
    ):
        return False
    return give(search, one, is_group, other_choice) and give(search, other, is_group, choice)


@kernel
def _block_length(search: Search) -> int:
    return 1 + abs(random_stride(search.rng, tuning.LONGEST_BLOCK)) - coin(search.rng)


@entry
def propose(search: Search) -> int:
    first = pick_number(search, search.integers)
    second = pick_relative(search, first, search.integers)
    is_group = search.variables[first].group != NONE
    if is_group:
        first, second = search.variables[first].group, search.variables[second].group
    count = len(search.groups) if is_group else len(search.variables)
    length = min(_block_length(search), abs(first - second))
    back = random_below(search.rng, length)
    if min(first, second) < back:
        return False
    has_changed = False
    for offset in range(-back, min(length - back, count - max(first, second))):
        has_changed |= _swap_units(search, first + offset, second + offset, is_group)
    return has_changed


@entry
def propose_fill(search: Search) -> int:
    first = pick_number(search, search.integers)
    is_group = search.variables[first].group != NONE
    unit = search.variables[first].group if is_group else first
    count = len(search.groups) if is_group else len(search.variables)
    set_integer(search, first, search.memory[first] + int(random_step(search, first)))
    choice, step = choice_of(search, unit, is_group), 1 if coin(search.rng) else -1
    for _ in range(_block_length(search)):
        unit += step
        if 0 <= unit < count and can_take(search, unit, is_group, choice):
            give(search, unit, is_group, choice)
    return search.journal_size > 0
