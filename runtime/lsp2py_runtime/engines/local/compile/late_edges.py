"""Sorting each cell's edges, so that those which no cheap constraint needs come last."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lsp2py_runtime.engines.local.jit.records import Vector
from lsp2py_runtime.engines.local.state import EdgeKind
from lsp2py_runtime.ir.ragged import Indices, owners_of, places_between


def _distinct(cells: Any, count: int) -> Indices:
    """For a large share of all cells, marking them is quicker than sorting."""
    if 100 * len(cells) < count:
        return np.unique(cells)
    is_listed = np.zeros(count, bool)
    is_listed[cells] = True
    return np.flatnonzero(is_listed)


def cells_under(shared: Mapping[str, Vector[Any]], roots: Indices) -> NDArray[np.bool_]:
    """For each cell, whether a root depends on it."""
    table, is_found = shared["cells"].array, np.zeros(len(shared["cells"]), bool)
    cells = _distinct(roots, len(table))
    while len(cells):
        is_found[cells] = True
        places = places_between(table["first_input"][cells], table["end_input"][cells])
        inputs = shared["inputs"].array["cell"][places]
        cells = _distinct(inputs[~is_found[inputs]], len(table))
    return is_found


def _cells_over(shared: Mapping[str, Vector[Any]], roots: Indices) -> NDArray[np.bool_]:
    table, is_found = shared["cells"].array, np.zeros(len(shared["cells"]), bool)
    cells = roots
    while len(cells):
        is_found[cells] = True
        edges = shared["edges"].array[
            places_between(table["first_edge"][cells], table["end_edge"][cells])
        ]
        users = edges["target"][edges["kind"] != EdgeKind.PRICE]
        cells = _distinct(users[~is_found[users]], len(table))
    return is_found


def put_late_edges_last(
    shared: Mapping[str, Vector[Any]], constrained: Indices, costly: Indices
) -> NDArray[np.bool_]:
    """`constrained` has each constraint's cell. Gives which are late: those over a costly cell."""
    cells, edges = shared["cells"].array, shared["edges"].array
    is_late_constraint = _cells_over(shared, costly)[constrained]
    is_early = cells_under(shared, constrained[~is_late_constraint])
    # A price edge's target is a constraint: those are numbered on after the cells.
    targets = edges["target"] + (edges["kind"] == EdgeKind.PRICE.value) * len(cells)
    is_late = np.concatenate([~is_early, is_late_constraint])[targets]
    sources = owners_of(cells["end_edge"] - cells["first_edge"])
    late_counts = np.bincount(sources[is_late], minlength=len(cells))
    cells["first_late_edge"] = cells["end_edge"] - late_counts
    edges[:] = edges.take(np.argsort(2 * sources + is_late, kind="stable"))
    return is_late_constraint
