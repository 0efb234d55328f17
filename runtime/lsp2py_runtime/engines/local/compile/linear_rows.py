"""The network's sums, expanded down to the decisions."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.compile.network import Network
from lsp2py_runtime.engines.local.state import NONE, CellKind
from lsp2py_runtime.ir.ragged import Indices, owners_of, places_between

_SUMS = (CellKind.INT_SUM, CellKind.WIDE_SUM, CellKind.DOUBLE_SUM)


class LinearRows(NamedTuple):
    """A sparse matrix, sorted by row. A row is also made of the cells `others`."""

    rows: Indices
    decisions: Indices
    coefficients: NDArray[np.float64]
    # The cells that are neither sums nor numeric decisions, each with its row.
    other_rows: Indices
    others: Indices


def _inputs_of(network: Network, cells: Indices) -> tuple[Indices, NDArray[Any]]:
    """All inputs of the cells, each with the place of its cell."""
    table = network.shared["cells"].array
    first, end = table["first_input"][cells], table["end_input"][cells]
    return owners_of(end - first), network.shared["inputs"].array.take(places_between(first, end))


def linear_rows(network: Network, roots: Indices) -> LinearRows:
    """Row r is the cell `roots[r]`. A sum that would make too many entries is left whole."""
    table, count = network.shared["cells"].array, len(network.decisions)
    rows, cells, weights = np.arange(len(roots)), roots.astype(np.int64), np.ones(len(roots))
    leaves, size = [], 0
    are_sums, sizes = np.isin(table["kind"], _SUMS), table["end_input"] - table["first_input"]
    while True:
        is_sum = are_sums[cells]
        size += sizes[cells[is_sum]].sum(dtype=np.int64)
        if size > tuning.MOST_ROW_ENTRIES or not is_sum.any():
            leaves.append((rows, cells, weights))
            break
        leaves.append((rows[~is_sum], cells[~is_sum], weights[~is_sum]))
        owners, inputs = _inputs_of(network, cells[is_sum])
        rows, cells = rows[is_sum][owners], inputs["cell"]
        weights = weights[is_sum][owners] * inputs["coefficient"]
    rows, cells, weights = map(np.concatenate, zip(*leaves, strict=True))
    is_number = (cells < count) & (table["collection"] == NONE)[cells]
    others = rows[~is_number], cells[~is_number]
    if len(others[0]):
        rows, cells, weights = rows[is_number], cells[is_number], weights[is_number]
    keys = rows * count + cells
    if (keys[1:] <= keys[:-1]).any():
        order = keys.argsort(kind="stable")
        firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        weights = np.add.reduceat(weights[order], firsts)
        rows, cells = rows[order[firsts]], cells[order[firsts]]
    if not (is_read := weights != 0).all():
        rows, cells, weights = rows[is_read], cells[is_read], weights[is_read]
    return LinearRows(rows, cells, weights, *others)


def constraint_rows(network: Network) -> LinearRows:
    return linear_rows(network, network.constraints.array["cell"])


def cost_row(network: Network) -> LinearRows:
    """Of the first cost."""
    return linear_rows(network, network.goals.array["cell"][:1])


def last_cost_row(network: Network) -> LinearRows:
    cells = network.goals.array["cell"]
    return network.derived(cost_row) if len(cells) == 1 else linear_rows(network, cells[-1:])
