"""Kernels with which a specialist puts its moves to the general evaluator.

Edit, then `measure` as often as needed, then `end_move`. What is kept may become the evaluator's
best solution, so it must leave no element of a partition in the pool.
"""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local.jit.primitives import as_double, kernel
from lsp2py_runtime.engines.local.jit.records import Vector
from lsp2py_runtime.engines.local.kernels.calls import call_entry
from lsp2py_runtime.engines.local.specialists.common.state import EvaluatorCallback
from lsp2py_runtime.engines.local.state import UNDEFINED


@kernel
def set_integer(callback: EvaluatorCallback, decision: int, value: int) -> None:
    """The decision must be in no one-hot group, and the value in its domain."""
    call_entry(callback.set_word, callback.search, decision, value, 0)


@kernel
def place(callback: EvaluatorCallback, collection: int, position: int, element: int) -> None:
    """Move an element within its family. `collection` indexes `Search.collections`."""
    call_entry(callback.place, callback.search, collection, position, element)


@kernel
def measure(callback: EvaluatorCallback) -> None:
    search = callback.search
    callback.measured[0] = as_double(call_entry(callback.violation, search, 0, 0, 0))
    for level in range(1, len(callback.measured)):
        goal = search.goals[level - 1]
        word = search.memory[goal.cell]
        cost = as_double(word) if goal.is_double else float(word)
        callback.measured[level] = math.inf if word == UNDEFINED else cost


@kernel
def is_within(score: Vector[float], other: Vector[float], allowance: float) -> bool:
    """Whether a score is no worse than another, once its last cost is given an allowance."""
    last = len(score) - 1
    for level in range(last):
        noise = 1e-9 * min(abs(score[level]), abs(other[level]))
        if abs(score[level] - other[level]) > noise:
            return score[level] < other[level]
    return score[last] <= other[last] + allowance


@kernel
def copy_score(score: Vector[float], to: Vector[float]) -> None:
    for level in range(len(score)):
        to[level] = score[level]


@kernel
def end_move(callback: EvaluatorCallback, is_wanted: bool) -> bool:
    """Keep or undo the edits. Gives whether they were kept, which a huge move always is."""
    is_kept = call_entry(callback.end_move, callback.search, int(is_wanted), 0, 0) != 0
    if is_kept:
        measure(callback)
        copy_score(callback.measured, callback.kept)
    return is_kept
