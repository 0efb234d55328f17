"""The entries behind `specialists/common/callback_kernels.py`, which edit the general state."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.jit.primitives import as_bits, entry, kernel
from lsp2py_runtime.engines.local.kernels.evaluate.collections import (
    count_of,
    has_room,
    locate,
    replace,
)
from lsp2py_runtime.engines.local.kernels.evaluate.journal import can_undo
from lsp2py_runtime.engines.local.kernels.evaluate.numbers import assign
from lsp2py_runtime.engines.local.kernels.evaluate.penalties import current_shortfall
from lsp2py_runtime.engines.local.kernels.evaluate.propagation import propagate
from lsp2py_runtime.engines.local.kernels.evaluate.solutions import keep, undo
from lsp2py_runtime.engines.local.state import NONE, CellConstraint, Search


@entry
def set_word(search: Search, decision: int, word: int, _: int) -> int:
    return assign(search, decision, word)


@entry
def place(search: Search, owner: int, position: int, element: int) -> int:
    """Take an element from where it is, and put it at a position, or last if there are fewer."""
    giver, old_position = locate(search, search.families[search.collections[owner].family], element)
    if giver != owner and not has_room(search, owner, 1):
        return 0
    replace(search, giver, old_position, 1, 0, 0)
    search.spare_items[0] = element
    replace(search, owner, min(position, count_of(search, owner)), 0, 0, 1)
    return 0


@kernel
def _violation_of(search: Search, constraint: CellConstraint) -> float:
    distance = abs(current_shortfall(search, constraint))
    if distance == math.inf:
        return tuning.UNDEFINED_UNITS
    return distance / constraint.unit if constraint.unit > 0 else min(distance, 1.0)


@entry
def violation(search: Search, _: int, __: int, ___: int) -> int:
    """Propagate the edits. Gives the bits of a double that is 0 just if every constraint holds."""
    propagate(search)
    total = 0.0
    for slot in range(search.violated_count):
        total += _violation_of(search, search.constraints[search.violated[slot]])
    for index in range(search.repriced_count):
        constraint = search.constraints[search.repriced[index]]
        if constraint.slot == NONE:
            total += _violation_of(search, constraint)
    return as_bits(total)


@entry
def end_move(search: Search, is_wanted: int, _: int, __: int) -> int:
    """Gives whether the edits were kept, as they must be if there were too many to undo."""
    propagate(search)
    if is_wanted or not can_undo(search):
        keep(search)
        return 1
    return undo(search)
