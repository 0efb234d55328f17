"""One thread's routing search: its temperatures, its tries at fewer routes, and its callback."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import chain

import numpy as np

from lsp2py_runtime.engines.local.jit.library import Kernels
from lsp2py_runtime.engines.local.jit.records import Vector
from lsp2py_runtime.engines.local.searcher import Searcher, make_rng
from lsp2py_runtime.engines.local.specialists import tuning
from lsp2py_runtime.engines.local.specialists.common.callback import make_callback
from lsp2py_runtime.engines.local.specialists.protocol import Changes, Pace, with_changes
from lsp2py_runtime.engines.local.specialists.routes.tables import Tables
from lsp2py_runtime.model.types import Value


class RoutesSearch:
    def __init__(self, tables: Tables, kernels: Kernels, searcher: Searcher) -> None:
        routing, network = tables.routing, searcher.network
        self._tables, self._kernels, self._random = tables, kernels, searcher.random
        self._decisions = [member.data for member in routing.family.members]
        callback, self._judge = make_callback(searcher, routing.focus)
        collections = [network.collections.index_of[member] for member in routing.family.members]
        scores = ("best_score", "start_score", "trial_score")
        self._fleet = tables.blank_fleet(
            collections,
            callback=callback,
            pool=network.shared["families"].array["pool"][
                network.collections.families.index(routing.family)
            ],
            has_other_costs=routing.has_other_costs,
            rng=make_rng(searcher.random),
            **{name: Vector.zeros(float, len(callback.kept)) for name in scores},
        )
        self._is_checked = routing.has_other_costs or routing.has_other_constraints
        self._wants_fewer_routes = any(each.counts_routes for each in routing.prices[:-1])
        # Unless the program gave a start, the first solution is a random one.
        given = [list(searcher.start[decision]) for decision in self._decisions]
        self._is_warm = any(given) and given != [list(range(routing.family.size))]
        self._start: Sequence[Value] = ()
        self._reported = 0
        # Where in the turn the annealing began, or None while routes are still being closed.
        self._annealing_from: float | None = 0.0

    def _call(self, entry: str, *integers: int) -> int:
        return self._kernels.call(f"search.{entry}", self._fleet, *integers)

    def begin_turn(self, best: Sequence[Value]) -> None:
        fleet, self._start = self._fleet, best
        self._judge.load(best)
        is_at_work = fleet.missing_count and not fleet.improvements
        if not is_at_work:
            routes = [best[decision] for decision in self._decisions]
            is_ours = fleet.improvements > 0
            if self._judge.best_rank[0] if is_ours else not self._is_warm:
                routes = self._first_routes(routes)
            numbers = self._tables.numbers
            words = list(chain.from_iterable((len(x), *numbers[list(x)]) for x in routes))
            fleet.best.array[: len(words)] = words
            self._call("load_best")
        fleet.best_cost = fleet.best_score.array[:] = math.inf
        fleet.needs_callback = self._is_checked and not self._wants_fewer_routes
        self._annealing_from = None if self._wants_fewer_routes else 0.0

    def _first_routes(self, routes: list[Value]) -> list[Value]:
        """Our own best so far; and at first none, since inserting beats a random start."""
        return list(self._saved().values()) if self._fleet.improvements else [()] * len(routes)

    def advance(self, moves: int, pace: Pace) -> int:
        fleet = self._fleet
        if self._annealing_from is None:
            self._close_routes(pace.progress)
        if fleet.needs_callback and not fleet.uses_callback and not fleet.missing_count:
            self._brief_callback()
        progress = (pace.progress - (self._annealing_from or 0)) / (1 - (self._annealing_from or 0))
        sweeps = pace.moves_left / max(1 - progress, 0.01) / len(fleet.elements)
        fleet.temperature = self._tables.scale * _temperature(progress, sweeps)
        return self._call("run", moves)

    def _close_routes(self, progress: float) -> None:
        fleet = self._fleet
        is_complete = fleet.missing_count == 0
        is_fewest = is_complete and fleet.used_routes <= self._tables.fewest_routes
        if is_complete and fleet.cost < fleet.best_cost:
            self._call("save")
        if (progress > tuning.FLEET_SHARE and fleet.best_cost < math.inf) or is_fewest:
            self._call("load_best")
            self._annealing_from, fleet.needs_callback = min(progress, 0.99), self._is_checked
        elif is_complete:
            counts = fleet.routes.array["count"]
            self._call("close_route", int(np.where(counts > 0, counts, math.inf).argmin()))

    def _brief_callback(self) -> None:
        fleet = self._fleet
        stops, labels = fleet.stops.array, self._tables.labels
        routes = [
            tuple(labels[stops[base : base + count]].tolist())
            for base, count in fleet.routes.array[["base", "count"]].tolist()
        ]
        self._judge.load(with_changes(self._start, dict(zip(self._decisions, routes, strict=True))))
        # The rest of the model may tell routes apart that look alike to us.
        fleet.reach = len(routes)
        self._call("greet_callback")

    def _saved(self) -> Changes:
        words, place, routes = self._fleet.best.array, 0, {}
        for decision in self._decisions:
            stops = words[place + 1 : place + 1 + words[place]]
            routes[decision] = tuple(self._tables.labels[stops].tolist())
            place += 1 + words[place]
        return routes

    @property
    def best_cost(self) -> float:
        """The specialist's own cost for the solution that `news` gave."""
        return self._fleet.best_cost

    @property
    def best_score(self) -> list[float]:
        """The evaluator's violation and costs of what `news` gave."""
        return list(self._fleet.best_score.array)

    def news(self) -> Changes | None:
        if self._reported == self._fleet.improvements:
            return None
        self._reported, changes = self._fleet.improvements, self._saved()
        if not self._is_checked:
            self._judge.load(with_changes(self._start, changes))
            # The analysis may have missed a limit, such as one that only long routes reach.
            self._is_checked = self._judge.best_rank[0] > 0
            self._fleet.needs_callback = self._is_checked and self._annealing_from is not None
        return changes


def _temperature(progress: float, sweeps: float) -> float:
    """With only a few moves for each element, a hot start could not cool in time."""
    haste = min(sweeps / tuning.AMPLE_SWEEPS, 1.0) ** tuning.HASTE_EXPONENT
    hottest = tuning.ROUTES_FIRST_TEMPERATURE * haste
    coldest = tuning.ROUTES_LAST_TEMPERATURE
    return float(coldest * (max(hottest, coldest) / coldest) ** (1 - progress))
