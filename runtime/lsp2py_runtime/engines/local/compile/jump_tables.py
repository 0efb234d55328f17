"""The tables of the jump search, which all threads share or copy."""

from __future__ import annotations

from typing import Any

import numpy as np

from lsp2py_runtime.engines.local.compile.exclusions import excluded_range
from lsp2py_runtime.engines.local.compile.late_edges import cells_under
from lsp2py_runtime.engines.local.compile.linear_rows import (
    LinearRows,
    constraint_rows,
    cost_row,
)
from lsp2py_runtime.engines.local.compile.network import Network
from lsp2py_runtime.engines.local.jit.records import Vector
from lsp2py_runtime.engines.local.jump_state import Column, Exclusion, RowEntry, WeightedRow
from lsp2py_runtime.engines.local.state import NONE
from lsp2py_runtime.ir.ragged import stable_order


class JumpTables:
    def __init__(self, network: Network) -> None:
        constraints, count = network.constraints.array, len(network.decisions)
        matrix = network.derived(constraint_rows)
        self.columns = Vector.of_columns(Column, count, slot=NONE)
        self.entries = self._by_decision(
            RowEntry, "entry", matrix.decisions, row=matrix.rows, coefficient=matrix.coefficients
        )
        is_exclusion = self._add_exclusions(network, matrix)
        others = matrix.others[~is_exclusion[matrix.other_rows]]
        is_grouped = network.shared["variables"].array["group"] != NONE
        self.columns.array["is_direct"] = ~(
            cells_under(network.shared, others)[:count] | is_grouped
        )

        sizes = np.bincount(matrix.rows, minlength=len(constraints))
        totals = np.bincount(matrix.rows, np.abs(matrix.coefficients), len(constraints))
        increments = np.where(totals > 0, sizes / np.maximum(totals, 1e-300), 1.0)
        self.rows = Vector.of_columns(
            WeightedRow,
            len(constraints),
            cell=constraints["cell"],
            is_double=constraints["is_double"],
            weight=increments,
            increment=increments,
        )
        self.cost_unit = self._add_cost(network)

    def _by_decision(self, record: Any, name: str, decisions: Any, **fields: Any) -> Vector[Any]:
        order = stable_order(decisions)
        counts = np.bincount(decisions, minlength=len(self.columns))
        self.columns.array[f"end_{name}"] = counts.cumsum()
        self.columns.array[f"first_{name}"] = counts.cumsum() - counts
        return Vector.of_columns(record, len(order), **{k: v[order] for k, v in fields.items()})

    def _add_exclusions(self, network: Network, matrix: LinearRows) -> Any:
        """Gives, for each row, whether it is one."""
        found = [
            (row, *excluded)
            for row in np.unique(matrix.other_rows).tolist()
            if row >= network.first_limit
            if (excluded := excluded_range(network.limits[row - network.first_limit]))
        ]
        row, one, other, low, high = np.array(found, np.int64).reshape(-1, 5).T
        self.exclusions = self._by_decision(
            Exclusion,
            "exclusion",
            np.concatenate([one, other]),
            row=np.concatenate([row, row]),
            other=np.concatenate([other, one]),
            low=np.concatenate([low, -high]),
            high=np.concatenate([high, -low]),
        )
        return np.isin(np.arange(len(network.constraints)), row)

    def _add_cost(self, network: Network) -> float:
        """Gives the smallest coefficient of the first cost, or 0 if that is not linear."""
        cost = network.derived(cost_row)
        if len(cost.others) or not len(cost.decisions):
            return 0.0
        self.columns.array["cost"][cost.decisions] = cost.coefficients
        return float(np.abs(cost.coefficients).min())
