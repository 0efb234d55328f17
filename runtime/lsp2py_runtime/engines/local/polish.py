"""Polishing the floats of a solution with a smooth optimiser, the other decisions held fixed.

Random steps find the right valley. They are slow to reach its floor, above all along equalities.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.searcher import Searcher, Snapshot
from lsp2py_runtime.engines.local.state import UNDEFINED

Point = NDArray[np.float64]

# Limits this near each other, relative to their size, are the two sides of an equality.
_EQUALITY_WIDTH = 1e-5
# How far inside an inequality to aim, since the optimiser may end a little outside.
_MARGIN = 2e-9
_UNDEFINED_AS = 1e12


def can_polish(searcher: Searcher) -> bool:
    search = searcher.search
    smooth_constraints = int(search.constraints.array["is_double"].sum())
    is_small = smooth_constraints <= tuning.MOST_POLISHED_CONSTRAINTS
    return is_small and 0 < len(search.floats) <= tuning.MOST_POLISHED_FLOATS


class Polisher:
    """It tries its points on a search of its own, so it disturbs no other."""

    def __init__(self, searcher: Searcher, checkpoint: Callable[[], None]) -> None:
        self._probe = Searcher(searcher.network, "polish", searcher.snapshot().values())
        self._checkpoint = checkpoint
        search = self._probe.search
        self._floats = search.floats.array
        domains = search.variables.array[self._floats]
        self._low, self._high = (domains[end].copy().view(np.float64) for end in ("low", "high"))
        limits = search.constraints.array[search.constraints.array["is_double"] == 1]
        low, high = (limits[end].copy().view(np.float64) for end in ("low", "high"))
        is_equality = high - low < _EQUALITY_WIDTH * np.maximum(1, np.abs(low))
        has_low, has_high = (~is_equality & (np.abs(end) < 1e300) for end in (low, high))
        # Each is a kind of constraint, and its cells, levels and signs.
        self._rows = [
            ("eq", limits["cell"][is_equality], (low[is_equality] + high[is_equality]) / 2, 1),
            ("ineq", limits["cell"][has_low], low[has_low], 1),
            ("ineq", limits["cell"][has_high], high[has_high], -1),
        ]
        self._seen: dict[bytes, list[Point]] = {}

    def polish(self, start: Snapshot, focus: int) -> Snapshot:
        from scipy.optimize import minimize

        self._probe.adopt(start)
        goals = self._probe.search.goals.array
        self._goal = goals[focus]
        self._seen.clear()
        point = start.words[self._floats].view(np.float64)
        scale = max(1.0, abs(self._measure(point)[0][0]))
        constraints = [
            {"type": kind, "fun": lambda x, index=index: self._measure(x)[index]}
            for index, (kind, cells, _, _) in enumerate(self._rows, 1)
            if len(cells)
        ]
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            result = minimize(
                lambda x: self._measure(x)[0][0] / scale,
                point,
                method="SLSQP",
                jac="3-point",
                bounds=list(zip(self._low, self._high, strict=True)),
                constraints=constraints,
                options={"maxiter": tuning.MOST_POLISH_STEPS, "ftol": 1e-13},
            )
        self._go_to(result.x)
        return self._probe.snapshot()

    def _go_to(self, point: Point) -> None:
        self._checkpoint()
        inside = np.clip(np.nan_to_num(point), self._low, self._high) + 0.0
        self._probe.search.best.array[self._floats] = inside.view(np.int64)
        self._probe.return_to_best()

    def _measure(self, point: Point) -> list[Point]:
        """The cost, then the residuals of each kind of row. The optimiser asks for them apart."""
        if (key := point.tobytes()) not in self._seen:
            if len(self._seen) > 4 * len(point):
                self._seen.clear()
            self._go_to(point)
            measures = [self._read([self._goal["cell"]], self._goal["is_double"])]
            for kind, cells, levels, sign in self._rows:
                residuals = (
                    sign * (self._read(cells, True) - levels) / np.maximum(1, np.abs(levels))
                )
                measures.append(residuals - (_MARGIN if kind == "ineq" else 0))
            self._seen[key] = measures
        return self._seen[key]

    def _read(self, cells: Any, are_doubles: bool) -> Point:
        words = self._probe.search.memory.array[cells]
        numbers = words.view(np.float64) if are_doubles else words.astype(np.float64)
        return np.where(words == UNDEFINED, _UNDEFINED_AS, np.clip(numbers, -1e100, 1e100))
