"""The vectors of the routing search, from what the analysis found."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Sequence
from functools import cache, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lsp2py_runtime.engines.local.compile.collections import nearest_neighbours
from lsp2py_runtime.engines.local.jit.records import Float32, Int32, Vector, dtype_of
from lsp2py_runtime.engines.local.specialists import tuning
from lsp2py_runtime.engines.local.specialists.common.numbering import greedy_order
from lsp2py_runtime.engines.local.specialists.routes.state import (
    Element,
    Fleet,
    Insertion,
    Route,
    RouteTimes,
    TimelineRecord,
    Window,
)
from lsp2py_runtime.engines.local.state import NONE
from lsp2py_runtime.ir.batch_evaluator import Numbers
from lsp2py_runtime.structure.patterns import timelines
from lsp2py_runtime.structure.patterns.routing import Routing

_WINDOW_FIELDS = ("start", "stay", "floor", "limit", "last_limit")


class _Pool:
    """Puts arrays into one vector, equal ones once."""

    def __init__(self, item: Any) -> None:
        self._parts = [np.zeros(0, dtype_of(item))]
        self._offsets: dict[Any, int] = {}
        self._size = 0

    def place(self, array: NDArray[Any]) -> int:
        array = np.ascontiguousarray(array, self._parts[0].dtype).ravel()
        key = hashlib.sha256(array.view(np.uint8).data).digest()
        if key not in self._offsets:
            self._offsets[key] = self._size
            self._parts.append(array)
            self._size += len(array)
        return self._offsets[key]

    def place_once(self, key: Any, make: Callable[[], NDArray[Any]]) -> int:
        if key not in self._offsets:
            self._offsets[key] = self.place(make())
        return self._offsets[key]

    def vector(self) -> Vector[Any]:
        return Vector(np.concatenate(self._parts))


class Tables:
    def __init__(self, routing: Routing) -> None:
        self.routing = routing
        self._size = size = routing.family.size
        self._arcs, self._element_costs = _Pool(Float32), _Pool(float)
        self._steps, self._windows = _Pool(float), _Pool(Window)
        self._timelines: list[dict[str, int]] = []
        self._kinds: dict[Any, int] = {}
        focus = routing.prices[-1]
        nearness: Any = reduce(np.add, next(iter(focus.arcs.values())))
        # For each of our numbers, the model's; and the reverse.
        self.labels = labels = greedy_order(nearness)
        self.numbers = labels.argsort()
        nearness = self._renumbered(nearness)
        parts = _combined(routing, float(nearness.max()))
        self._first, self._last, self._visits = (part[:, labels] for part in parts)
        self._is_needed = routing.is_forbidden[-1, labels]
        count = len(routing.family.members)
        self._capacities = np.array(routing.loads.capacities).reshape(-1, count).T
        self._weights = np.array(routing.loads.weights).reshape(-1, size).T[labels]
        self._routes = Vector.of_rows(Route, list(map(self._route, range(count))))
        nearest = nearest_neighbours(nearness, tuning.RUIN_NEIGHBOURS, np.add)
        near = nearest[:, : tuning.SCALE_NEIGHBOURS]
        rows = np.arange(size)[:, None]
        # The length of a typical arc between neighbours, which temperatures are relative to.
        self.scale = float((nearness[rows, near] + nearness[near, rows]).mean() / 2)
        self.scale = self.scale if self.scale > 0 else float(np.abs(nearness).mean() / 10)
        self._elements = self._make_elements((focus.first[0] + focus.last[0])[labels])
        self._shared = {
            "arcs": self._arcs.vector(),
            "element_costs": self._element_costs.vector(),
            "steps": self._steps.vector(),
            "windows": self._windows.vector(),
            "weights": Vector.of(float, self._weights.ravel()),
            "load_kinds": self._weights.shape[1],
            "neighbours": Vector.of(Int32, np.hstack([rows, nearest]).ravel()),
            "neighbour_count": 1 + nearest.shape[1],
            "has_pairs": bool(routing.pairs),
            "has_optional_visits": not routing.is_forbidden[-1].all(),
        }

    @property
    def fewest_routes(self) -> float:
        """No solution has fewer, by the loads alone."""
        needed = self._weights[self._is_needed].sum(axis=0)
        return float(
            np.ceil(needed / np.maximum(self._capacities.max(axis=0), 1e-9)).max(initial=1)
        )

    def _renumbered(self, matrix: Numbers, dtype: Any = np.float64) -> Numbers:
        result = np.empty(matrix.shape, dtype)
        for row, label in zip(result, self.labels, strict=True):
            row[:] = matrix[label].take(self.labels)
        return result

    def _route(self, number: int) -> dict[str, Any]:
        matrices = self.routing.prices[-1].arcs.get(number, [])
        key = tuple(map(id, matrices))

        @cache
        def arcs() -> Numbers:
            parts = [self._renumbered(each, np.float32) for each in matrices]
            return reduce(np.add, parts) if parts else np.zeros((self._size,) * 2)

        row = {
            "arcs_out": self._arcs.place_once(key, arcs),
            "arcs_in": self._arcs.place_once((key, "in"), lambda: arcs().T),
            "first": self._element_costs.place(self._first[number]),
            "last": self._element_costs.place(self._last[number]),
            "visits": self._element_costs.place(self._visits[number]),
        }
        lines = [
            self._timeline(*each) for each in enumerate(self.routing.timelines[number].values())
        ]
        likeness = repr((row, lines, self._capacities[number].tolist()))
        self._timelines += lines
        return row | {
            "kind": self._kinds.setdefault(likeness, len(self._kinds)),
            "base": number * (self._size + 2),
            "first_timeline": len(self._timelines) - len(lines),
            "end_timeline": len(self._timelines),
        }

    def _timeline(self, index: int, timeline: timelines.Timeline) -> dict[str, int]:
        columns = {name: getattr(timeline, name)[self.labels] for name in _WINDOW_FIELDS}
        steps = timeline.steps
        return {
            "steps": NONE
            if steps is None
            else self._steps.place_once(id(steps), lambda: self._renumbered(steps)),
            "windows": self._windows.place(Vector.of_columns(Window, self._size, **columns).array),
            "clocks": index * self._size,
        }

    def _make_elements(self, remoteness: Numbers) -> Vector[Element]:
        shares = np.abs(self._weights) / np.maximum(np.abs(self._weights).sum(axis=0), 1e-300)
        elements = Vector.of_columns(
            Element,
            self._size,
            label=self.labels,
            route=NONE,
            partner=NONE,
            absence_cost=self._visits[-1],
            bulk=shares.sum(axis=1) if shares.size else np.random.default_rng(0).random(self._size),
            remoteness=remoteness,
        )
        for pair in (self.numbers[list(each)] for each in self.routing.pairs):
            elements.array["partner"][pair] = pair[::-1]
            elements.array["follows"][pair[1]] = 1
            if self._is_needed[pair].any():
                elements.array["absence_cost"][pair] = np.inf
        return elements

    def blank_fleet(self, collections: Sequence[int], **fields: Any) -> Fleet:
        """A search with every route empty."""
        count, size = len(self._routes), self._size
        routes, places = self._routes.copy(), count * (size + 2)
        routes.array["collection"] = collections
        is_uniform = len(self._kinds) == 1
        return Fleet(
            **self._shared,
            **fields,
            routes=routes,
            timelines=Vector.of_rows(TimelineRecord, self._timelines),
            clocks=Vector.zeros(RouteTimes, size * max(map(len, self.routing.timelines))),
            elements=self._elements.copy(),
            stops=Vector.zeros(Int32, places),
            legs=Vector.zeros(Float32, places),
            rooms=Vector.of(float, self._capacities.ravel()),
            reach=0 if is_uniform else count,
            missing=Vector.zeros(Int32, size),
            loose=Vector.zeros(Int32, size),
            changed=Vector.zeros(Int32, count),
            old_stops=Vector.zeros(Int32, places),
            old_legs=Vector.zeros(Float32, places),
            old_rooms=Vector.zeros(float, self._capacities.size),
            insertions=Vector.zeros(Insertion, tuning.MOST_TRIED_INSERTIONS),
            tried_kinds=Vector.zeros(int, count),
            best=Vector.zeros(Int32, count + size),
        )


def _combined(routing: Routing, longest_arc: float) -> list[Numbers]:
    """The prices of all costs as one, with each earlier cost weighted far above the next."""
    focus = routing.prices[-1]
    parts = [focus.first, focus.last, focus.visits]
    for earlier in reversed(routing.prices[:-1]):
        more = [earlier.first, earlier.last, earlier.visits]
        sizes = np.abs(np.concatenate(more))
        if sizes.any():
            later = longest_arc + sum(np.abs(part).max() for part in parts)
            weight = tuning.EARLIER_COST_WEIGHT * later / sizes[sizes > 1e-9 * sizes.max()].min()
            parts = [part + weight * each for part, each in zip(parts, more, strict=True)]
    return [parts[0], parts[1], np.where(routing.is_forbidden, np.inf, parts[2])]
