"""Finding the constraints that count booleans, and sorting them into layers."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.compile.linear_rows import constraint_rows
from lsp2py_runtime.engines.local.compile.network import Network
from lsp2py_runtime.engines.local.jit.records import Int32, Vector
from lsp2py_runtime.engines.local.move_state import Cardinalities, CardinalityRow
from lsp2py_runtime.engines.local.state import NONE
from lsp2py_runtime.ir.ragged import Indices, first_disjoint, places_between


class _Counts(NamedTuple):
    """Each has the booleans from `first` up to `end` in one long array."""

    first: Indices
    end: Indices
    # The most that may be set, and whether some must be.
    capacity: Indices
    is_needed: Any

    def where(self, selection: Any) -> _Counts:
        return _Counts._make(column[selection] for column in self)


def _counts(network: Network) -> tuple[_Counts, Indices]:
    """The one-hot groups, then the constraints; and that long array."""
    groups, members = network.shared["groups"].array, network.shared["group_members"].array
    first = groups["first_member"]
    grouped = first, first + groups["size"], np.ones(len(groups), int), groups["is_optional"] == 0
    if len(groups) >= tuning.MOST_CARDINALITY_ROWS or not len(network.shared["integers"]):
        return _Counts(*grouped), members
    matrix, constraints = network.derived(constraint_rows), network.constraints.array
    domains = network.shared["variables"].array
    is_wide = (domains["low"] != 0) | (domains["high"] != 1)
    is_odd = (matrix.coefficients != 1) | is_wide[matrix.decisions]
    sizes = np.bincount(matrix.rows, minlength=len(constraints))
    is_count = (sizes > 2) & (constraints["high"] < sizes) & (constraints["is_double"] == 0)
    is_count[matrix.rows[is_odd]] = is_count[matrix.other_rows] = False
    rows, ends = np.flatnonzero(is_count), len(members) + sizes.cumsum()
    # Equalities first, since moves start from them.
    rows = rows[np.argsort(constraints["low"][rows] <= 0, kind="stable")]
    stated = _Counts(ends - sizes, ends, constraints["high"], constraints["low"] > 0).where(rows)
    counts = _Counts._make(map(np.concatenate, zip(grouped, stated, strict=True)))
    return counts, np.concatenate([members, matrix.decisions])


def cardinality_tables(network: Network) -> Cardinalities:
    counts, booleans = _counts(network)
    counts = counts.where(slice(tuning.MOST_CARDINALITY_ROWS))
    layers = np.full(len(counts.first), NONE)
    for layer in range(tuning.MOST_CARDINALITY_LAYERS):
        left = np.flatnonzero(layers == NONE)
        first, end = counts.first[left], counts.end[left]
        layers[left[first_disjoint(booleans[places_between(first, end)], end - first)]] = layer
    counts, layers = counts.where(layers != NONE), layers[layers != NONE]
    members, sizes = booleans[places_between(counts.first, counts.end)], counts.end - counts.first
    row_of = np.full((len(network.decisions), tuning.MOST_CARDINALITY_LAYERS), NONE, np.int32)
    row_of[members, layers.repeat(sizes)] = np.arange(len(sizes)).repeat(sizes)
    starts = np.flatnonzero(counts.is_needed | (counts.capacity > 1))
    rows = Vector.of_columns(
        CardinalityRow,
        len(sizes),
        first_member=sizes.cumsum() - sizes,
        size=sizes,
        capacity=counts.capacity,
        layer=layers,
    )
    return Cardinalities(
        rows=rows,
        members=Vector.of(Int32, members),
        layers=tuning.MOST_CARDINALITY_LAYERS,
        row_of=Vector(row_of.ravel()),
        # Within one-hot groups alone, the plain moves do the same.
        starts=Vector.of(Int32, starts if len(rows) > len(network.shared["groups"]) else []),
    )
