"""Where a route is known to start, or may as well. Its closing arc is then a plain sum."""

from __future__ import annotations

from typing import Any

import numpy as np

from lsp2py_runtime.analysis.problem import Problem
from lsp2py_runtime.analysis.tabulate import can_tabulate, tabulate
from lsp2py_runtime.analysis.terms import Term, reachable
from lsp2py_runtime.model.bounds import Bounds
from lsp2py_runtime.model.ops import Op


def stated_starts(problem: Problem) -> dict[Term, int]:
    """The lists with a constraint that names their first value."""
    starts = {}
    for constraint in problem.constraints:
        if constraint.op is Op.EQ:
            for read, value in (constraint.operands, constraint.operands[::-1]):
                is_read = read.op in (Op.AT, Op.ITEM) and read.operands[0].op is Op.LIST
                if is_read and _is_integer_in(read.operands[1], Bounds(0, 0)):
                    items = read.operands[0]
                    if _is_integer_in(value, items.bounds):
                        starts[items] = value.data
    return starts


def _is_integer_in(term: Term, span: Bounds) -> bool:
    return term.is_constant and not term.is_double and span.holds(term.data)


def is_rotatable(problem: Problem, route: Term) -> bool:
    """Whether a list is a permutation that is only ever read as a cycle."""
    shortest, size = route.lengths[0]
    if shortest != size:
        return False
    # Sums over the arcs, and formulas of the two ends alone.
    paths: set[Term] = set()
    closings: set[Term] = set()
    ends: dict[Term, Any] = {}
    last, first = np.ix_(np.arange(size), np.arange(size))
    for term in problem.terms:
        if route in term.operands:
            if term.op is Op.ARC_SUM:
                paths.add(term)
            elif term.op is Op.AT and term.operands[1].data in (0, size - 1):
                ends[term] = first if term.operands[1].data == 0 else last
                closings.add(term)
            else:
                return False
        elif any(each in closings or each in paths for each in term.operands):
            if can_tabulate(term) and all(x in closings or _is_data(x) for x in term.operands):
                closings.add(term)
            elif term.op is not Op.LINEAR or not _closes(term, paths, closings, ends, size):
                return False
    return (paths | closings).isdisjoint([*problem.constraints, *problem.costs])


def _is_data(term: Term) -> bool:
    return term.is_constant or term.op is Op.TABLE


def _closes(
    total: Term, paths: set[Term], closings: set[Term], ends: dict[Term, Any], size: int
) -> bool:
    """Whether a sum prices the way from the last value to the first as it does any arc."""
    along = closing = np.zeros((size, size), object)
    for weight, term in zip(total.data.coefficients, total.operands, strict=True):
        if term in paths:
            along = along + weight * term.operands[1].data.astype(object)
        elif term in closings:
            steps = reachable([term], within=lambda x: x in closings or _is_data(x))
            closing = closing + weight * np.asarray(tabulate(steps, ends)).astype(object)
    return bool(((along == closing) | np.eye(size, dtype=bool)).all())
