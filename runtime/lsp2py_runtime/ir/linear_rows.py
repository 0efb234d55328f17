"""Integer sums of decisions, and comparisons of those, read in bulk.

They are most of a large model. This makes the terms that `Builder.apply` would make one by one,
and leaves to it all that it could simplify.
"""

from __future__ import annotations

import threading
from collections.abc import Sequence
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lsp2py_runtime.ir.builder import Builder
from lsp2py_runtime.ir.ragged import Indices, owners_of, pieces, places_between, records
from lsp2py_runtime.ir.rows import NO_ROWS, Rows
from lsp2py_runtime.ir.terms import LONG_SUM, Linear, Term
from lsp2py_runtime.ir.weighted_sums import WeightedSums
from lsp2py_runtime.model.bounds import ZERO_OR_ONE, Bounds
from lsp2py_runtime.model.links import EXACT_LIMIT, Doubles, Links, Mask, Nodes
from lsp2py_runtime.model.ops import COLLECTION_DECISIONS, COMPARISONS, Op
from lsp2py_runtime.model.types import LARGEST_INT

# With fewer rows than this, their terms are soon made, and the exact engine will want them.
FEWEST_ROWS = 20_000
_MIRRORED = {Op.GEQ: Op.LEQ, Op.GT: Op.LT}
# The limits that each comparison puts on its left side less its right one.
_GAPS = {
    Op.EQ: (0, 0),
    Op.LEQ: (None, 0),
    Op.LT: (None, -1),
    Op.GEQ: (0, None),
    Op.GT: (1, None),
}


def _with_repeats(owners: Nodes, leaves: Nodes) -> Indices:
    """The owners that have one leaf twice."""
    pairs = owners.astype(np.int64) << 32 | leaves
    pairs.sort()
    found: Indices = pairs[1:][pairs[1:] == pairs[:-1]] >> 32
    return found


class _Forms:
    """The integer sums of distinct decisions, and then the integer leaves, each as such a sum."""

    def __init__(self, links: Links, sums: WeightedSums, lows: Doubles, highs: Doubles) -> None:
        lows = np.where(links.is_double, np.nan, lows)
        low, high, count = lows[sums.leaves], highs[sums.leaves], len(sums.heads)
        is_varying = low < high

        def total(numbers: Any) -> Any:
            return np.bincount(sums.owners, numbers, count)

        with np.errstate(all="ignore"):
            low *= sums.weights
            high *= sums.weights
            least, most = total(np.minimum(low, high)), total(np.maximum(low, high))
            constants = total(np.where(is_varying, 0, low))
            is_bare = (constants == 0) & (total(is_varying * sums.weights) == 1)
        lengths = np.bincount(sums.owners[is_varying], minlength=count)
        is_plain = (least < most) & (sums.known_sizes < EXACT_LIMIT) & ~(is_bare & (lengths == 1))
        is_plain &= ~links.is_double[sums.heads]
        is_plain[_with_repeats(sums.owners[is_varying], sums.leaves[is_varying])] = False
        is_read = is_varying & is_plain[sums.owners]

        def joined(*parts: Any) -> Indices:
            return np.concatenate(parts, dtype=np.int64, casting="unsafe")

        self.sums, leaves = sums.heads[is_plain], np.flatnonzero(~np.isnan(lows))
        is_decision = lows[leaves] < highs[leaves]
        # For each node, the number of its form, or -1.
        self.numbers = np.full(links.size, -1, np.int32)
        self.numbers[joined(self.sums, leaves)] = np.arange(len(self.sums) + len(leaves))
        self.lows = joined(least[is_plain], lows[leaves])
        self.highs = joined(most[is_plain], highs[leaves])
        self.constants = joined(constants[is_plain], np.where(is_decision, 0, lows[leaves]))
        self.lengths = joined(lengths[is_plain], is_decision)
        self._ends = self.lengths.cumsum()
        self.decisions = leaves[is_decision]
        self._leaves = joined(sums.leaves[is_read], self.decisions)
        self._weights = joined(sums.weights[is_read], np.ones(len(self.decisions)))

    def addends(self, forms: Nodes) -> tuple[Indices, Indices]:
        """The nodes and the weights, form after form."""
        places = places_between(self._ends[forms] - self.lengths[forms], self._ends[forms])
        return self._leaves[places], self._weights[places]


class LinearRows:
    """`rows` are constraints that get no terms for now. `is_handled` marks their nodes, and those
    of the terms that were made."""

    def __init__(
        self,
        links: Links,
        builder: Builder,
        results: NDArray[np.object_],
        sums: WeightedSums,
        bounds: tuple[Doubles, Doubles],
        constraints: Nodes,
    ) -> None:
        """`results` has the term of each node so far, and gets the new ones. `bounds` has those
        of the constants and of the numeric decisions, and NaN for the rest."""
        self._links, self._builder, self._results = links, builder, results
        self._forms = forms = _Forms(links, sums, *bounds)
        self._making = threading.Lock()
        self._is_made = np.zeros(links.size, np.bool_)
        comparisons = self._open_comparisons()
        self.rows = self._rows(comparisons[np.isin(comparisons, constraints, kind="table")])
        self.is_handled = np.zeros(links.size, np.bool_)
        self.is_handled[self.rows.nodes] = self.is_handled[self._sides(self.rows.nodes)] = True
        self._make_sums(forms.sums[~self.is_handled[forms.sums]])
        self._make_comparisons(comparisons[~self.is_handled[comparisons]])
        self.is_handled |= self._is_made

    def _sides(self, comparisons: Nodes) -> Nodes:
        """The left and the right operand of each."""
        return np.stack([self._links.operand(comparisons, side) for side in (0, 1)], axis=1)

    def _is_sum(self, nodes: Nodes) -> Mask:
        found: Mask = self._forms.numbers[nodes] < len(self._forms.sums)
        return found

    def _open_comparisons(self) -> Indices:
        """Those of two forms that may go either way."""
        links, forms = self._links, self._forms
        nodes = np.flatnonzero(links.has_op(COMPARISONS))
        sides = forms.numbers[self._sides(nodes)]
        has_forms = (sides[:, 0] >= 0) & (sides[:, 1] >= 0)
        nodes, (left, right) = nodes[has_forms], sides[has_forms].T
        least, most = forms.lows[left] - forms.highs[right], forms.highs[left] - forms.lows[right]
        ops = links.ops[nodes]
        is_open = (least < most) & (least <= 0) & (most >= 0)
        is_open &= (least < 0) | ((ops != Op.LT.value) & (ops != Op.GEQ.value))
        is_open &= (most > 0) | ((ops != Op.LEQ.value) & (ops != Op.GT.value))
        found: Indices = nodes[is_open]
        return found

    def _rows(self, nodes: Indices) -> Rows:
        """Those of these constraints whose nodes nothing else reads."""
        links, forms = self._links, self._forms
        if len(nodes) < FEWEST_ROWS or links.has_op(COLLECTION_DECISIONS).any():
            return NO_ROWS
        sides = self._sides(nodes)
        is_row = (links.uses[nodes] == 1) & (links.ops[nodes] != Op.NEQ.value)
        is_row &= ~(self._is_sum(sides) & (links.uses[sides] > 1)).any(axis=1)
        is_row &= forms.lengths[forms.numbers[sides]].sum(axis=1) > 1
        rows = self._as_rows(nodes[is_row], forms.numbers[sides[is_row]])
        owners = owners_of(rows.lengths)
        # As terms, equal sums are shared. Two that only have the same checksum lose nothing.
        checksums = np.bincount(owners, rows.coefficients * np.sin(rows.decisions + 1))
        _, groups, sizes = np.unique(checksums, return_inverse=True, return_counts=True)
        is_row = sizes[groups] == 1
        is_row[_with_repeats(owners, rows.decisions)] = False
        if is_row.sum() < FEWEST_ROWS:
            return NO_ROWS
        return rows if is_row.all() else rows.where(is_row)

    def _as_rows(self, nodes: Indices, sides: Nodes) -> Rows:
        forms, ops = self._forms, self._links.ops[nodes]
        lengths = forms.lengths[sides]
        level = forms.constants[sides[:, 1]] - forms.constants[sides[:, 0]]
        lows, highs = np.full(len(nodes), -LARGEST_INT), np.full(len(nodes), LARGEST_INT)
        for op, gaps in _GAPS.items():
            for limits, gap in zip((lows, highs), gaps, strict=True):
                if gap is not None:
                    np.add(level, gap, out=limits, where=ops == op.value)
        # A sum that is compared with a constant keeps its signs, on whichever side it stands.
        is_turned = lengths[:, 0] == 0
        lows, highs = np.where(is_turned, -highs, lows), np.where(is_turned, -lows, highs)
        signs = np.stack([np.ones(len(nodes), np.int8), np.where(is_turned, 1, -1)], axis=1)
        leaves, weights = forms.addends(sides.ravel())
        weights *= signs.ravel().repeat(lengths.ravel())
        lengths = lengths[:, 0] + lengths[:, 1]
        # The decisions' own forms, in the order of their nodes.
        own = forms.numbers[forms.decisions]
        places = np.zeros(self._links.size, np.int64)
        places[forms.decisions] = list(map(attrgetter("data"), self._terms(forms.decisions)))
        is_wide = np.zeros(self._links.size, np.bool_)
        is_wide[forms.decisions] = (forms.lows[own] != 0) | (forms.highs[own] != 1)
        is_binary = np.ones(len(nodes), np.bool_)
        is_binary[owners_of(lengths)[is_wide[leaves]]] = False
        return Rows(
            nodes, lengths, lows, highs, is_binary, places[leaves], weights, self._terms_for
        )

    def integer_part(self, head: int, leaves: Nodes, weights: Doubles) -> tuple[Term, Mask] | None:
        """The sum of a head's whole multiples of integer decisions, and which addends those are."""
        forms, numbers = self._forms, self._forms.numbers[leaves]
        is_taken = (numbers >= len(forms.sums)) & (forms.lengths[numbers] == 1)
        is_taken &= (weights % 1 == 0) & (np.bincount(leaves)[leaves] == 1)
        numbers, weights = numbers[is_taken], weights[is_taken]
        ends = weights * forms.lows[numbers], weights * forms.highs[numbers]
        if len(numbers) < LONG_SUM or not np.abs(ends).max(axis=0).sum() < EXACT_LIMIT:
            return None
        bounds = Bounds(int(np.minimum(*ends).sum()), int(np.maximum(*ends).sum()))
        linear = Linear(tuple(weights.astype(np.int64).tolist()), 0)
        operands = tuple(self._terms(leaves[is_taken]))
        return self._builder.make_all(Op.LINEAR, [head], [operands], [linear], [bounds])[
            0
        ], is_taken

    def _terms_for(self, comparisons: Indices) -> list[Term]:
        with self._making:
            if len(missing := comparisons[~self._is_made[comparisons]]):
                sides = self._sides(missing).ravel()
                self._make_sums(sides[self._is_sum(sides)])
                self._make_comparisons(missing)
        return self._terms(comparisons)

    def _terms(self, nodes: Nodes) -> list[Term]:
        terms: list[Term] = self._results[nodes].tolist()
        return terms

    def _make(self, op: Op, nodes: Nodes, *columns: Sequence[Any]) -> None:
        terms = self._builder.make_all(op, nodes.tolist(), *columns)
        self._results[nodes] = np.fromiter(terms, object, len(terms))
        self._is_made[nodes] = True

    def _make_sums(self, nodes: Nodes) -> None:
        forms, numbers = self._forms, self._forms.numbers[nodes]
        lengths, (leaves, weights) = forms.lengths[numbers], forms.addends(numbers)
        self._make(
            Op.LINEAR,
            nodes,
            pieces(self._terms(leaves), lengths),
            records(Linear, pieces(weights.tolist(), lengths), forms.constants[numbers].tolist()),
            records(Bounds, forms.lows[numbers].tolist(), forms.highs[numbers].tolist()),
        )

    def _make_comparisons(self, comparisons: Nodes) -> None:
        for stated in sorted(COMPARISONS):
            nodes = comparisons[self._links.ops[comparisons] == stated.value]
            op, sides = _MIRRORED.get(stated, stated), self._sides(nodes).T
            left, right = sides if op is stated else sides[::-1]
            pairs = list(zip(self._terms(left), self._terms(right), strict=True))
            self._make(op, nodes, pairs, [None] * len(pairs), [ZERO_OR_ONE] * len(pairs))
