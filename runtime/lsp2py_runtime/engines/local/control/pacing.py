"""Cutting a turn into slices of a few milliseconds, and telling how many moves still fit in it."""

from __future__ import annotations

import math
from collections.abc import Callable
from time import monotonic, thread_time

from lsp2py_runtime.engines.local import tuning

_FIRST_SLICE_MOVES = 16
# Under an iteration limit, slices must not depend on the clock.
_COUNTED_SLICES = 200
_LONGEST_COUNTED_SLICE = 20_000


class Turn:
    """A stretch of search, which ends when either its moves or its seconds are used up."""

    def __init__(self, moves: float, seconds: float) -> None:
        self.moves = moves if moves == math.inf else math.ceil(moves)
        self.seconds = seconds
        self.moves_made = 0
        self._began = monotonic()

    def part(self, share: float) -> Turn:
        """A new turn. Its moves are rounded down, so that the parts stay within the whole."""
        moves = share * self.moves
        return Turn(moves if moves == math.inf else math.floor(moves), share * self.seconds)

    @property
    def moves_left(self) -> float:
        return self.moves - self.moves_made

    @property
    def seconds_left(self) -> float:
        return self.seconds - (monotonic() - self._began)

    @property
    def is_over(self) -> bool:
        return self.moves_left <= 0 or self.seconds_left <= 0

    @property
    def progress(self) -> float:
        """From 0 to 1. It ignores the clock while the moves will end first, so that runs repeat."""
        elapsed = monotonic() - self._began
        by_time = elapsed / max(self.seconds, 1e-9)
        is_timed = self.moves == math.inf or by_time > tuning.CYCLE_SHARE
        return min(max(self.moves_made / self.moves, by_time * is_timed), 1.0)


class Pacer:
    """Learns the speed of one way to search."""

    def __init__(self) -> None:
        self.slice_moves = _FIRST_SLICE_MOVES
        self._recent_moves = self._recent_seconds = 0.0

    def moves_left(self, turn: Turn) -> float:
        """The first slices say little: they are short, and other threads are still busy."""
        seconds_left = max(turn.seconds_left, 1e-3)
        if self._recent_seconds < min(tuning.SPEED_SECONDS / 2, seconds_left / 20):
            return turn.moves_left
        return min(turn.moves_left, seconds_left * self._recent_moves / self._recent_seconds)

    def repeatable_slice(self, turn: Turn) -> int:
        """The moves of the next slice, for a search whose course depends on its slices."""
        if turn.moves == math.inf:
            return self.slice_moves
        return int(min(1 + turn.moves / _COUNTED_SLICES, _LONGEST_COUNTED_SLICE, turn.moves_left))

    def run(self, turn: Turn, work: Callable[[], int], aftermath: Callable[[], None]) -> int:
        """One slice. `work` gives the number of moves that it made."""
        began, began_computing = monotonic(), thread_time()
        made = work()
        computed = thread_time() - began_computing
        aftermath()
        turn.moves_made += made
        seconds = monotonic() - began
        memory = math.exp(-seconds / tuning.SPEED_SECONDS)
        self._recent_moves = memory * self._recent_moves + max(made, 1)
        self._recent_seconds = memory * self._recent_seconds + max(seconds, 1e-6)
        # Waiting for a core or for the GIL is no reason to make slices shorter.
        wanted = min(tuning.SLICE_SECONDS, max(turn.seconds / 20, 1e-3))
        fitting = made * wanted / max(computed, 1e-6)
        self.slice_moves = int(min(4 * self.slice_moves, max(fitting, 4)))
        return made
