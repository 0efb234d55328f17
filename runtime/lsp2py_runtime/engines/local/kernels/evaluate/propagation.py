"""Carrying a change through the cells that depend on it, lowest level first."""

from __future__ import annotations

from lsp2py_runtime.engines.local.jit.primitives import address_of_items, kernel, trailing_zeros
from lsp2py_runtime.engines.local.kernels.calls import call_entry
from lsp2py_runtime.engines.local.kernels.evaluate.extremes import extreme_of, replace_operand
from lsp2py_runtime.engines.local.kernels.evaluate.journal import write
from lsp2py_runtime.engines.local.kernels.evaluate.penalties import reprice
from lsp2py_runtime.engines.local.kernels.evaluate.sums import replace_addend, total_of
from lsp2py_runtime.engines.local.state import (
    UNDEFINED,
    ArenaWord,
    CellKind,
    EdgeKind,
    Search,
    ValueCell,
)

# Links in the waiting lists are a cell's number plus one, so that fresh memory is valid.
_NOT_WAITING = 0
_LAST = -1


@kernel
def wake(search: Search, index: int) -> None:
    if search.next_waiting[index] != _NOT_WAITING:
        return
    level = search.cells[index].level
    first = search.first_waiting[level]
    search.next_waiting[index] = _LAST if first == _NOT_WAITING else first
    search.first_waiting[level] = index + 1
    search.waiting_levels[level >> 6] |= 1 << (level & 63)
    search.lowest_waiting = min(search.lowest_waiting, level >> 6)
    search.waiting_count += 1


@kernel
def _tell(search: Search, cell: ValueCell, first: int, end: int, old: int, new: int) -> None:
    for position in range(first, end):
        edge = search.edges[position]
        if edge.kind == EdgeKind.WAKE_AT:
            if edge.operand == old or edge.operand == new or min(old, new) == UNDEFINED:
                wake(search, edge.target)
            continue
        if edge.kind == EdgeKind.PRICE:
            reprice(search, edge.target, old, new)
            continue
        if edge.kind == EdgeKind.ADD:
            target = search.cells[edge.target]
            replace_addend(search, target, edge.operand, old, new, cell.is_double)
        elif edge.kind == EdgeKind.COPY:
            write(search, edge.operand, new)
        elif edge.kind == EdgeKind.COMPARE and not replace_operand(
            search, search.cells[edge.target], edge.operand, old, new
        ):
            continue
        wake(search, edge.target)


@kernel
def announce(search: Search, index: int, new: int) -> None:
    """Give a cell a value, and tell the cells that depend on it even if it had that value."""
    cell, old, deferral = search.cells[index], search.memory[index], search.deferral
    write(search, index, new)
    end = cell.first_late_edge if deferral.is_on else cell.end_edge
    if end < cell.end_edge and not deferral.is_listed[index]:
        deferral.is_listed[index] = 1
        change = deferral.changes[deferral.count]
        change.word, change.old = index, old
        deferral.count += 1
    _tell(search, cell, cell.first_edge, end, old, new)


@kernel
def set_value(search: Search, index: int, new: int) -> None:
    if search.memory[index] != new:
        announce(search, index, new)


@kernel
def _free_arena(search: Search, cell: ValueCell) -> int:
    """An arena that holds neither the sequence from before this move nor from its savepoint."""
    current = search.memory[cell.state + ArenaWord.CURRENT]
    last_stage = search.memory[cell.state + ArenaWord.LAST_STAGE]
    if last_stage == search.stage:
        return current
    is_first = last_stage < search.first_stage
    word = cell.state + (ArenaWord.BEFORE_MOVE if is_first else ArenaWord.BEFORE_SAVEPOINT)
    free = search.memory[word]
    write(search, word, current)
    write(search, cell.state + ArenaWord.CURRENT, free)
    write(search, cell.state + ArenaWord.LAST_STAGE, search.stage)
    return free


@kernel
def _recompute(search: Search, index: int) -> None:
    cell = search.cells[index]
    # A sequence may have other elements at the same offset.
    is_sequence = cell.kind == CellKind.MIRROR or cell.kind == CellKind.SEQUENCE_TEMPLATE
    if cell.kind <= CellKind.DOUBLE_SUM:
        new = total_of(search, index)
    elif cell.kind == CellKind.MIRROR:
        new = cell.state
    elif cell.kind == CellKind.EXTREME:
        new = extreme_of(search, cell)
    else:
        arena = _free_arena(search, cell) if is_sequence else search.scratch
        memory = address_of_items(search.memory)
        new = call_entry(cell.function, search, memory, cell.arguments, arena)
    if is_sequence or new != search.memory[index]:
        announce(search, index, new)


@kernel
def propagate(search: Search) -> None:
    block = search.lowest_waiting
    while search.waiting_count > 0:
        levels = search.waiting_levels[block]
        if levels == 0:
            block += 1
            continue
        bit = trailing_zeros(levels)
        search.waiting_levels[block] = levels & ~(1 << bit)
        link = search.first_waiting[64 * block + bit]
        search.first_waiting[64 * block + bit] = _NOT_WAITING
        while link != _LAST:
            index = link - 1
            link = search.next_waiting[index]
            search.next_waiting[index] = _NOT_WAITING
            search.waiting_count -= 1
            _recompute(search, index)
    search.lowest_waiting = len(search.waiting_levels)


@kernel
def forget_changes(search: Search) -> None:
    """Empty the waiting lists, for edits that will be undone without being propagated."""
    for block in range(search.lowest_waiting, len(search.waiting_levels)):
        while search.waiting_levels[block] != 0:
            bit = trailing_zeros(search.waiting_levels[block])
            search.waiting_levels[block] &= ~(1 << bit)
            link = search.first_waiting[64 * block + bit]
            search.first_waiting[64 * block + bit] = _NOT_WAITING
            while link != _LAST:
                index = link - 1
                link = search.next_waiting[index]
                search.next_waiting[index] = _NOT_WAITING
    search.waiting_count = 0
    search.lowest_waiting = len(search.waiting_levels)


@kernel
def drop_deferred(search: Search) -> None:
    """Stop deferring. The changes must have been passed on, or be about to be undone."""
    deferral = search.deferral
    for place in range(deferral.count):
        deferral.is_listed[deferral.changes[place].word] = 0
    deferral.is_on = deferral.count = 0


@kernel
def propagate_deferred(search: Search) -> None:
    for place in range(search.deferral.count):
        change = search.deferral.changes[place]
        cell, new = search.cells[change.word], search.memory[change.word]
        _tell(search, cell, cell.first_late_edge, cell.end_edge, change.old, new)
    drop_deferred(search)
    propagate(search)
