"""Basin hopping with restarts: a Metropolis walk over local minima."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable

import numpy as np

from lsp2py_runtime.engines.local.control.method import Method
from lsp2py_runtime.engines.local.control.pacing import Turn
from lsp2py_runtime.engines.local.control.shared_incumbent import SharedIncumbent, fill_pool
from lsp2py_runtime.engines.local.searcher import Searcher, Snapshot
from lsp2py_runtime.engines.local.smooth import tuning
from lsp2py_runtime.engines.local.smooth.hops import Hops
from lsp2py_runtime.engines.local.smooth.lagrangian import Work
from lsp2py_runtime.engines.local.smooth.solver import Basin, FloatSolver, is_clearly_better
from lsp2py_runtime.engines.local.smooth.tape import Array

_REMEMBERED = 40
# Rough costs this near each other, relative to their size, belong to one basin.
_SAME = 1e-7


class BasinHopping(Method):
    """Its search pauses between turns, even in the middle of a local solve."""

    name = "basin hopping"

    def __init__(
        self, searcher: Searcher, incumbent: SharedIncumbent, checkpoint: Callable[[], None]
    ) -> None:
        self._searcher = searcher
        self._incumbent = incumbent
        self._checkpoint = checkpoint
        self._solver = FloatSolver(searcher, checkpoint)
        self._random = self._solver.random
        self._hops = Hops(self._solver)
        search = searcher.search
        self._is_mixed = len(search.integers) + len(search.decided_collections) > 0
        # The best solution that it has made or started a chain from.
        self._known: Snapshot | None = None
        # The ranks of the latest basins that it has tried to make solutions of.
        self._settled: deque[tuple[float, ...]] = deque(maxlen=_REMEMBERED)
        self._rises: deque[float] = deque(maxlen=_REMEMBERED)
        self._credits = np.ones(0)
        self._work = self._search()

    def take(self, turn: Turn) -> None:
        if self._known and self._known.rank < self._searcher.best_rank:
            self._searcher.adopt(self._known)
        with np.errstate(all="ignore"):
            while True:
                self._checkpoint()
                moves = int(min(next(self._work), turn.moves_left))
                turn.moves_made += moves
                self._searcher.search.iterations += moves
                if self._searcher.network.externals.error:
                    self._incumbent.publish(self._searcher)
                if turn.is_over or self.is_spent:
                    return

    def _has_news(self) -> bool:
        return self._known is None or is_clearly_better(self._searcher.snapshot(), self._known)

    def _search(self) -> Work[None]:
        """Chains start from others' better solutions, at random, or from the best again."""
        solver, chains = self._solver, 0
        while True:
            is_news = self._has_news()
            self._known = best = self._searcher.snapshot()
            yield solver.hold(best)
            self.is_preferred = self.is_trusted = solver.subproblem.is_smooth and not self._is_mixed
            floats = solver.floats_of(best)
            self.is_spent = not len(floats)
            if not is_news and (chains := chains + 1) % 3:
                floats = self._hops.anywhere(floats)
            elif best.rank[0]:
                floats = self._hops.shake(tuning.SHAKES[0], floats)
            yield from self._chain(floats, is_brief=chains == 0)
            fill_pool(self._searcher, self._incumbent)
            self._searcher.adopt(self._searcher.pool.best)

    def _chain(self, floats: Array, is_brief: bool) -> Work[None]:
        solver = self._solver
        solver.rescale(floats)
        current = best = yield from self._descend(floats)
        solver.rescale(current.floats)
        patience = tuning.PATIENCE + tuning.PATIENCE_FOR_A_BLOCK * len(solver.subproblem.blocks)
        # The default start may be a saddle point, so a random one follows it at once.
        idle = patience if is_brief and not self._is_mixed else 0
        while idle < patience and not self._has_news():
            if self._is_mixed and self._random.random() < 0.5:
                current = yield from self._hop_discretely(current)
            else:
                current = yield from self._hop(current)
            idle += 1
            if self._gain(best, current) > 0:
                best, idle = current, 0

    def _descend(self, floats: Array, cutoff: float = math.inf) -> Work[Basin]:
        """A basin that may hold a new best solution is solved exactly."""
        penalty = tuning.FIRST_PENALTY * 10 ** self._random.uniform(-1, 1)
        tolerance = tuning.ROUGH_COST * self._temperature
        basin = yield from self._solver.descend(floats, penalty, tolerance, cutoff)
        violated, costs = self._searcher.best_rank
        is_better = (
            violated
            or not self._settled
            or _first_difference((0, *costs), (0, *basin.costs), tolerance) > 0
        )
        is_hopeful = not basin.violation or self._solver.lagrangian.is_cut_short
        is_new = all(_first_difference(each, basin.rank, tolerance) for each in self._settled)
        if is_better and is_hopeful and is_new and max(basin.costs) < math.inf:
            self._settled.append(basin.rank)
            yield from self._solver.settle(self._offer)
        return basin

    def _offer(self, solution: Snapshot) -> None:
        if is_clearly_better(solution, self._searcher.snapshot()):
            self._searcher.adopt(solution)
            self._known = self._searcher.snapshot()
            self._incumbent.publish(self._searcher)

    @property
    def _temperature(self) -> float:
        rises = sorted(self._rises)
        return tuning.TEMPERATURE * rises[len(rises) // 4] if rises else 0.0

    def _gain(self, old: Basin, new: Basin) -> float:
        return _first_difference(old.rank, new.rank, 10 * tuning.ROUGH_COST * self._temperature)

    def _allowance(self) -> float:
        return self._temperature * self._random.exponential()

    def _cutoff(self, current: Basin, allowance: float) -> float:
        """Some solves are never abandoned, so that the temperature follows true rises."""
        first = (self._solver.subproblem.program.varying_costs or [0])[0]
        is_sample = len(self._rises) < 4 or self._random.random() < 0.05
        return math.inf if current.violation or is_sample else current.costs[first] + allowance

    def _judge(self, current: Basin, basin: Basin, allowance: float, is_sample: bool) -> Basin:
        rise = -self._gain(current, basin)
        if current.violation or basin.violation:
            return basin if rise <= 0 else current
        if is_sample and 0 < rise < math.inf:
            self._rises.append(rise)
        return basin if rise <= allowance else current

    def _hop(self, current: Basin) -> Work[Basin]:
        """Hops are drawn in proportion to how often they have led to another basin lately."""
        yield self._solver.hold(current.held)
        hops = self._hops.all()
        if len(self._credits) != len(hops):
            self._credits = np.full(len(hops), 0.3)
        shares = np.cumsum(self._credits + 0.02)
        kind = int(shares.searchsorted(self._random.random() * shares[-1]))
        floats, allowance = hops[kind](current.floats), self._allowance()
        sweeps, self._hops.sweeps = self._hops.sweeps, 0
        yield sweeps * (self._solver.lagrangian.moves_a_sweep + 20) + tuning.MOVES_FOR_A_HOP
        cutoff = self._cutoff(current, allowance)
        basin = yield from self._descend(floats, cutoff)
        later = self._judge(current, basin, allowance, cutoff == math.inf)
        gain = self._gain(current, later)
        self._credits[kind] += 0.05 * ((gain > 0) + 0.3 * (gain < 0) - self._credits[kind])
        return later

    def _hop_discretely(self, current: Basin) -> Work[Basin]:
        """A move of the general search, after which the floats adapt."""
        solver = self._solver
        words = current.held.words.copy()
        words[solver.subproblem.decisions] = (current.floats + 0.0).view(np.int64)
        neighbour = self._hops.discrete_neighbour(Snapshot(current.held.network, (1, ()), words))
        yield tuning.MOVES_FOR_A_HOP
        if neighbour is None:
            return current
        yield solver.hold(neighbour)
        allowance = self._allowance()
        cutoff = self._cutoff(current, allowance)
        basin = yield from self._descend(solver.floats_of(neighbour), cutoff)
        for _ in range(self._random.integers(tuning.MOST_RESCUE_HOPS + 1)):
            if not (basin.violation and basin.costs <= current.costs):
                break
            basin = yield from self._hop(basin)
        return self._judge(current, basin, allowance, cutoff == math.inf)


def _first_difference(old: tuple[float, ...], new: tuple[float, ...], noise: float) -> float:
    """How much lower the first entry of a rank is that differs by more than noise."""
    for place, (before, after) in enumerate(zip(old, new, strict=False)):
        if not math.isclose(
            before, after, rel_tol=_SAME if place else 1e-3, abs_tol=noise * (place > 0)
        ):
            return before - after
    return 0.0
