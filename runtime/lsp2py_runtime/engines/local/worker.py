"""One thread of the local engine: it anneals in slices, and trades solutions between rounds."""

from __future__ import annotations

import math
from collections.abc import Sequence
from time import monotonic, thread_time
from typing import Protocol

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.polish import Polisher, can_polish
from lsp2py_runtime.engines.local.rounds import Rounds
from lsp2py_runtime.engines.local.searcher import Searcher, Snapshot
from lsp2py_runtime.model.types import Value

_FIRST_SLICE_MOVES = 16


class Team(Protocol):
    """What a worker needs of the engine."""

    @property
    def seconds_left(self) -> float: ...

    def checkpoint(self) -> None:
        """Raises once the search must end."""

    def publish(self, searcher: Searcher) -> None: ...

    def shared_solutions(self) -> tuple[Sequence[Value] | None, Snapshot | None]:
        """A new solution from another engine, and the best of all workers."""


class Worker:
    def __init__(self, searcher: Searcher, team: Team, most_moves: float) -> None:
        self._searcher = searcher
        self._search = searcher.search
        self._team = team
        self._most_moves = most_moves
        self._rounds = Rounds(searcher)
        self._polisher = Polisher(searcher, team.checkpoint) if can_polish(searcher) else None
        self._next_polish = 0
        self._recent_moves = self._recent_seconds = 0.0
        self._slice_moves = _FIRST_SLICE_MOVES

    def work(self) -> None:
        while self._search.iterations < self._most_moves:
            self._team.checkpoint()
            allowed = self._most_moves - self._search.iterations
            moves_left = min(allowed, self._moves_in_time_left())
            self._rounds.pace(moves_left)
            if self._rounds.moves_left_in_round <= 0:
                self._end_round()
                self._rounds.begin_round(moves_left)
            moves = min(self._slice_moves, max(self._rounds.moves_left_in_round, 1), allowed)
            if not self._slice(int(moves)):
                return
        self._end_round()

    def _moves_in_time_left(self) -> float:
        """The first slices say little: they are short, and other threads are still busy."""
        seconds_left = max(self._team.seconds_left, 1e-3)
        if self._recent_seconds < min(tuning.SPEED_SECONDS / 2, seconds_left / 20):
            return math.inf
        return seconds_left * self._recent_moves / self._recent_seconds

    def _slice(self, moves: int) -> bool:
        """Gives whether there are any moves to make."""
        search = self._search
        before, improvements = search.iterations, search.improvements
        began, began_computing = monotonic(), thread_time()
        self._searcher.run(moves)
        made, computed = search.iterations - before, thread_time() - began_computing
        if search.improvements != improvements or search.must_stop:
            self._team.publish(self._searcher)
        seconds = monotonic() - began
        memory = math.exp(-seconds / tuning.SPEED_SECONDS)
        self._recent_moves = memory * self._recent_moves + max(made, 1)
        self._recent_seconds = memory * self._recent_seconds + max(seconds, 1e-6)
        # Waiting for a core or for the GIL is no reason to make slices shorter.
        fitting = made * tuning.SLICE_SECONDS / max(computed, 1e-6)
        self._slice_moves = int(min(4 * self._slice_moves, max(fitting, 4)))
        return made > 0 or moves < tuning.SHORTEST_EPOCH

    def _end_round(self) -> None:
        searcher = self._searcher
        offered, best = self._team.shared_solutions()
        candidates = [searcher.snapshot(), best, *self._polished()]
        if offered is not None:
            searcher.load(offered)
            candidates.append(searcher.snapshot())
        searcher.adopt(min(filter(None, candidates), key=lambda snapshot: snapshot.rank))
        self._team.publish(searcher)

    def _polished(self) -> list[Snapshot]:
        """Where the round ended may be another valley than the best solution's."""
        search = self._search
        if self._polisher is None or search.iterations <= self._next_polish:
            return []
        self._next_polish = search.iterations + tuning.MOVES_BETWEEN_POLISHES * len(search.floats)
        starts = (self._searcher.snapshot(), self._searcher.current())
        return [self._polisher.polish(start, search.thermostat.focus) for start in starts]
