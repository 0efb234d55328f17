"""The control loop of one thread of the local engine."""

from __future__ import annotations

import math
from collections.abc import Sequence

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.control.bandit import MethodBandit
from lsp2py_runtime.engines.local.control.method import Method
from lsp2py_runtime.engines.local.control.pacing import Turn
from lsp2py_runtime.engines.local.control.shared_incumbent import SharedIncumbent, fill_pool
from lsp2py_runtime.engines.local.searcher import Searcher


class Worker:
    def __init__(
        self, searcher: Searcher, incumbent: SharedIncumbent, methods: Sequence[Method]
    ) -> None:
        self._searcher = searcher
        self._incumbent = incumbent
        self._bandit = MethodBandit(methods)
        self._most_moves = math.inf

    def work(self, most_moves: float) -> None:
        """Cycles of turns grow longer, so that early answers come soon. The last has the rest."""
        searcher, pool, bandit = self._searcher, self._searcher.pool, self._bandit
        self._most_moves, cycle = most_moves, 0
        fill_pool(searcher, self._incumbent)
        while self._moves_left > 0 and bandit.ranking:
            moves, seconds, is_last = self._length_of(cycle)
            first = pool.best.rank
            for method, share in bandit.shares(is_last).items():
                before = pool.best.rank
                searcher.adopt(pool.draw(searcher.random))
                self._give_turn(method, share * moves, share * seconds)
                bandit.pay(method, first, before, searcher.best_rank)
                fill_pool(searcher, self._incumbent)
            cycle += not is_last
        searcher.adopt(pool.best)

    @property
    def _moves_left(self) -> float:
        return self._most_moves - self._searcher.search.iterations

    def _length_of(self, cycle: int) -> tuple[float, float, bool]:
        """In moves and in seconds, and whether it is all that is left."""
        seconds_left, growth = self._incumbent.seconds_left, tuning.TURN_GROWTH**cycle
        share = tuning.CONTESTED_CYCLE_SHARE if self._bandit.is_contested else tuning.CYCLE_SHARE
        if self._most_moves < math.inf:
            moves, seconds = tuning.FIRST_TURN_MOVES * growth, math.inf
            fits = moves <= share * self._moves_left
        else:
            moves, seconds = math.inf, tuning.FIRST_TURN_SECONDS * growth
            fits = seconds <= share * seconds_left
        if len(self._bandit.ranking) > 1 and (fits or cycle == 0):
            return moves, seconds, False
        return self._moves_left, seconds_left * (1 - tuning.CLOSING_SHARE), True

    def _give_turn(self, method: Method, moves: float, seconds: float) -> None:
        seconds = min(seconds, self._incumbent.seconds_left)
        if (moves := min(moves, self._moves_left)) > 0:
            with self._incumbent.charging(self._searcher, method.name):
                method.take(Turn(moves, max(seconds, tuning.SHORTEST_TURN_SECONDS)))
