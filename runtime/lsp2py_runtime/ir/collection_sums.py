"""Recognising sums of a weight per element, and of a cost per pair of neighbours in a list.

The body is tabulated rather than matched, so offsets, flattened matrices and formulas all count.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from lsp2py_runtime.ir.builder import Builder
from lsp2py_runtime.ir.tabulate import tabulated
from lsp2py_runtime.ir.terms import Term, loop_body
from lsp2py_runtime.model.ops import COLLECTION_DECISIONS, Op

# The table of costs has the square of this many entries.
LONGEST_TABULATED_LIST = 6000

Substitute = Callable[[Term, Sequence[Term], Mapping[Term, Term]], Term]


def _is_whole_table(formula: Term, indices: Sequence[Term], size: int) -> bool:
    """Whether tabulating would only copy a table."""
    if formula.op is not Op.AT or formula.operands[1:] != tuple(indices):
        return False
    table = formula.operands[0]
    has_shape = table.op is Op.TABLE and table.data.shape == (size,) * len(indices)
    return has_shape and table.bounds.is_finite


class CollectionSums:
    def __init__(self, builder: Builder, substitute: Substitute) -> None:
        self._builder = builder
        self._substitute = substitute
        # All lists of one size share their stand-ins, so equal bodies are tabulated once.
        self._stand_ins: dict[int, list[Term]] = {}
        self._tables: dict[tuple[Term, int, int], Term | None] = {}

    def recognise(self, fold: Term) -> Term | None:
        """An equal term that uses ELEMENT_SUM or ARC_SUM, if there is one."""
        (domain, body), position = fold.operands, fold.data.element
        steps = loop_body(body, fold.data)
        if domain.op in COLLECTION_DECISIONS:
            return self._table_sum(domain, body, steps, [position])
        reads = [s for s in steps if s.op in (Op.AT, Op.ITEM) and s.operands[0].op is Op.LIST]
        if domain.op is not Op.RANGE or len({read.operands[0] for read in reads}) != 1:
            return None
        route = reads[0].operands[0]
        for ordered in (reads, reads[::-1]):
            indices = [read.operands[1] for read in ordered]
            if len(indices) <= 2 and self._sweeps(route, domain, position, indices):
                return self._table_sum(route, body, steps, ordered)
            if len(indices) == 2 and self._sweeps_cycle(route, domain, position, indices):
                return self._cycle_sum(route, fold, steps, ordered)
        return None

    def _sweeps(self, route: Term, domain: Term, position: Term, indices: list[Term]) -> bool:
        """Whether the indices are consecutive, and slide from the list's start to its end."""
        builder = self._builder
        start, stop = domain.operands
        count = builder.apply(Op.COUNT, route)
        gaps = [builder.linear([(1, x), (-1, position), (1, start)]) for x in indices]
        gaps.append(builder.linear([(1, count), (-1, stop), (1, start)]))
        wanted = [*range(len(indices)), len(indices) - 1]
        return [gap.data if gap.is_constant else None for gap in gaps] == wanted

    def _sweeps_cycle(self, route: Term, domain: Term, position: Term, indices: list[Term]) -> bool:
        """Whether the indices are `i` and `(i + 1) % count`."""
        builder = self._builder
        successor = builder.linear([(1, indices[0])], 1)
        wrapped = builder.apply(Op.MOD, successor, builder.apply(Op.COUNT, route))
        return indices[1] is wrapped and self._sweeps(route, domain, position, indices[:1])

    def _cycle_sum(
        self, route: Term, fold: Term, steps: list[Term], reads: list[Term]
    ) -> Term | None:
        builder, body = self._builder, fold.operands[1]
        path = self._table_sum(route, body, steps, reads)
        if path is None:
            return None
        count, zero = builder.apply(Op.COUNT, route), builder.constant(0)
        ends = [builder.apply(Op.AT, route, x) for x in (builder.linear([(1, count)], -1), zero)]
        closing = self._substitute(body, steps[1:], dict(zip(reads, ends, strict=True)))
        guarded = builder.apply(Op.IIF, builder.apply(Op.LT, zero, count), closing, zero)
        return builder.apply(Op.SUM, path, guarded)

    def _table_sum(
        self, collection: Term, body: Term, steps: list[Term], reads: list[Term]
    ) -> Term | None:
        size = collection.lengths[0].longest
        if len(reads) == 2 and size > LONGEST_TABULATED_LIST:
            return None
        if size not in self._stand_ins:
            self._stand_ins[size] = [self._builder.element_of(collection) for _ in range(2)]
        stand_ins = self._stand_ins[size][: len(reads)]
        changing = [step for step in steps if step.op is not Op.PARAMETER]
        formula = self._substitute(body, changing, dict(zip(reads, stand_ins, strict=True)))
        key = (formula, size, len(reads))
        if _is_whole_table(formula, stand_ins, size):
            self._tables[key] = formula.operands[0]
        if key not in self._tables:
            numbers = tabulated(formula, stand_ins, size)
            self._tables[key] = None if numbers is None else self._builder.table(numbers)
        if (table := self._tables[key]) is None:
            return None
        op = Op.ELEMENT_SUM if len(reads) == 1 else Op.ARC_SUM
        return self._builder.make(op, (collection, table))
