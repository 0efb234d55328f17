"""The linear constraints of a large model as a sparse matrix, with terms only on demand."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from lsp2py_runtime.ir.ragged import Indices
from lsp2py_runtime.ir.terms import Term
from lsp2py_runtime.model.links import Mask

# A reader that stops now and then, to look at the clock, waits for no more terms than these.
_ROWS_MADE_AT_ONCE = 4096


class Rows(NamedTuple):
    """Each is a sum of integer decisions, none of them twice, that must lie within two limits.

    A limit of `LARGEST_INT` in size is none. No row is always or never true by its bounds.
    """

    # For each row. `nodes` has its comparison in the graph.
    nodes: Indices
    lengths: Indices
    lows: Indices
    highs: Indices
    # Whether all its decisions run from 0 to 1.
    is_binary: Mask
    # For each addend, row after row.
    decisions: Indices
    coefficients: Indices
    # Gives the terms for some of `nodes`. Any thread may call it.
    terms_for: Callable[[Indices], list[Term]]

    def where(self, is_kept: Mask) -> Rows:
        is_addend = is_kept.repeat(self.lengths)
        return Rows(
            self.nodes[is_kept],
            self.lengths[is_kept],
            self.lows[is_kept],
            self.highs[is_kept],
            self.is_binary[is_kept],
            self.decisions[is_addend],
            self.coefficients[is_addend],
            self.terms_for,
        )

    def terms(self) -> Iterator[Term]:
        for first in range(0, len(self.nodes), _ROWS_MADE_AT_ONCE):
            yield from self.terms_for(self.nodes[first : first + _ROWS_MADE_AT_ONCE])


_NONE = np.zeros(0, np.int64)
NO_ROWS = Rows(_NONE, _NONE, _NONE, _NONE, _NONE > 0, _NONE, _NONE, lambda nodes: [])


class _WithRows(Sequence[Term]):
    def __init__(self, made: list[Term], rows: Rows) -> None:
        self.made, self.rows = made, rows

    def __len__(self) -> int:
        return len(self.made) + len(self.rows.nodes)

    def __iter__(self) -> Iterator[Term]:
        return chain(self.made, self.rows.terms())

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        row = range(len(self))[index] - len(self.made)
        return self.made[row] if row < 0 else self.rows.terms_for(self.rows.nodes[[row]])[0]


def with_rows(constraints: list[Term], rows: Rows) -> Sequence[Term]:
    """The constraints, and then the rows, which get their terms when somebody reads those."""
    return _WithRows(constraints, rows) if len(rows.nodes) else constraints


def split_rows(constraints: Sequence[Term]) -> tuple[Sequence[Term], Rows]:
    """The reverse of `with_rows`. It makes no term."""
    if isinstance(constraints, _WithRows):
        return constraints.made, constraints.rows
    return constraints, NO_ROWS
