"""Edges that wake a formula only if its `x == 3` changes. Most such tests of an `x` do not."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.jit.records import Vector
from lsp2py_runtime.engines.local.state import EdgeKind
from lsp2py_runtime.ir.terms import Term
from lsp2py_runtime.model.ops import Op

_TESTS = frozenset({Op.EQ, Op.NEQ})


def _test_of(term: Term) -> tuple[Term, int] | None:
    """The integer term and the constant that it is compared with."""
    if term.op not in _TESTS or term.data is not None:
        return None
    tested, value = term.operands[:: -1 if term.operands[0].is_constant else 1]
    is_whole = not (tested.is_double or value.is_double or tested.lengths)
    return (tested, value.data) if is_whole and value.is_constant else None


def _tested_values(formula: Term, cell_of: Mapping[Term, int]) -> dict[Term, int | None]:
    """For each cell that it reads: the one value that it tests for, or None if it needs more."""
    found: dict[Term, int | None] = {}
    pending, seen = [formula], set()
    while pending:
        term = pending.pop()
        test = _test_of(term)
        for operand in term.operands:
            if operand in cell_of:
                value = test[1] if test and test[0] is operand else None
                found[operand] = value if found.get(operand, value) == value else None
            elif operand not in seen:
                seen.add(operand)
                pending.append(operand)
    return found


def make_edges_selective(
    shared: Mapping[str, Vector[Any]], cell_of: Mapping[Term, int], terms: Iterable[Term]
) -> None:
    counts = Counter(test[0] for x in terms if x.op in _TESTS and (test := _test_of(x)))
    sources = [x for x, n in counts.items() if n >= tuning.FEWEST_SELECTED_VALUES and x in cell_of]
    if not sources:
        return
    cells, edges = shared["cells"].array, shared["edges"].array
    term_of = {cell: term for term, cell in cell_of.items()}
    tested: dict[int, dict[Term, int | None]] = {}
    places, values = [], []
    for source in sources:
        first, end = cells[["first_edge", "end_edge"]][cell_of[source]].item()
        for place, (kind, target, _) in enumerate(edges[first:end].tolist(), first):
            if kind == EdgeKind.WAKE:
                if target not in tested:
                    tested[target] = _tested_values(term_of[target], cell_of)
                if (value := tested[target].get(source)) is not None:
                    places.append(place)
                    values.append(value)
    edges["kind"][places], edges["operand"][places] = EdgeKind.WAKE_AT, values
