"""Choosing which terms get a cell of their own. The others are fused into their user's template."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from operator import attrgetter

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.compile.collections import is_watch
from lsp2py_runtime.engines.local.compile.extremes import cells_read, is_long_extreme
from lsp2py_runtime.ir.terms import LONG_SUM, Term
from lsp2py_runtime.model.ops import NUMBER_DECISIONS, Op

# Recomputing these costs more than a cell does.
_COSTLY = frozenset({Op.FOLD, Op.ARC_SUM, Op.CALL})
# Reading a member from an enum takes as long as ten other reads.
_LINEAR, _ARRAY, _RANGE, _ELEMENT_SUM = Op.LINEAR, Op.ARRAY, Op.RANGE, Op.ELEMENT_SUM
_op_of = attrgetter("op")


def _is_set_by_edits(term: Term) -> bool:
    return term.op is _ELEMENT_SUM or is_watch(term)


def _needed_terms(
    roots: Sequence[Term], known: Container[Term]
) -> tuple[list[Term], Counter[Term]]:
    """The terms that have operands and must be computed, in order, and how often each is used."""
    uses = Counter(roots)
    pending = [term for term in uses if term.operands and term not in known]
    found = list(pending)
    while pending:
        term = pending.pop()
        if not _is_set_by_edits(term):
            for operand in cells_read(term) if is_long_extreme(term) else term.operands:
                if operand.operands and operand not in known:
                    uses[operand] += 1
                    if uses[operand] == 1:
                        pending.append(operand)
                        found.append(operand)
    return sorted(found, key=attrgetter("rank")), uses


def sums_of_decisions(roots: Sequence[Term]) -> list[Term]:
    """The roots, and their long addends, that add up decisions and are always finite."""
    short = (root for root in roots if root.op is _LINEAR and len(root.operands) < LONG_SUM)
    parts = [x for root in short for x in root.operands if len(x.operands) >= LONG_SUM]
    return [
        term
        for term in dict.fromkeys([*roots, *parts])
        if term.op is _LINEAR and not term.partial
        if NUMBER_DECISIONS.issuperset(map(_op_of, term.operands))
        if not term.is_double or term.bounds.is_finite
    ]


class Fusion:
    def __init__(self, roots: Sequence[Term], most_fused: int, known: Container[Term]) -> None:
        """The known terms have their cells already."""
        self.terms, self._uses = _needed_terms(roots, known)
        self._roots = set(roots)
        self._most_fused = most_fused

    def is_running_sum(self, term: Term) -> bool:
        """Repairs read a running sum's coefficients, so short sums of decisions are ones too."""
        if term.op is not _LINEAR or term.free:
            return False
        if len(term.operands) > tuning.MOST_COMPILED_ADDENDS:
            return True
        return term in self._roots and any(x.op in NUMBER_DECISIONS for x in term.operands)

    def cells(self) -> Iterator[Term]:
        """The terms with operands that get a cell, operands first."""
        read_as_cells = set(self._roots)
        for term in self.terms:
            if self.is_running_sum(term) or (term.op is _ARRAY and not term.free):
                read_as_cells.add(term)
                read_as_cells.update(term.operands)
            elif is_long_extreme(term):
                read_as_cells.update([term, *cells_read(term)])
        fused_sizes: dict[Term, int] = {}
        for term in self.terms:
            if term.free or term.op is _RANGE:
                continue
            size = 1 + sum(filter(None, map(fused_sizes.get, term.operands)))
            is_shared = self._uses[term] > 1 or term in read_as_cells
            is_heavy = term.op in _COSTLY or term.lengths or size >= self._most_fused
            if is_shared or is_heavy or _is_set_by_edits(term):
                yield term
            else:
                fused_sizes[term] = size
