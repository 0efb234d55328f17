"""The search of a specialist whose kernels hold the whole search, and its cooling schedule."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from lsp2py_runtime.engines.local.jit.library import Kernels
from lsp2py_runtime.engines.local.specialists import tuning
from lsp2py_runtime.engines.local.specialists.protocol import Changes, Pace
from lsp2py_runtime.engines.local.specialists.tuning import Cooling
from lsp2py_runtime.model.types import Value


class Cycles:
    """Splits a turn into annealing cycles, with a reheat between them."""

    def __init__(self, cooling: Cooling, size: float) -> None:
        self._cooling, self._moves = cooling, cooling.sweeps * size
        self._start = self._end = 0.0

    def level(self, pace: Pace) -> float:
        """The temperature level for the next slice. Each cycle ends at zero."""
        if not self._start <= pace.progress < self._end:
            cycles = max(round(min(pace.moves_left / self._moves, tuning.MOST_CYCLES)), 1)
            cycles = 1 if pace.moves_left == float("inf") else cycles
            self._start = pace.progress
            self._end = pace.progress + max(1 - pace.progress, 1e-9) / cycles
        progress = (pace.progress - self._start) / (self._end - self._start) / tuning.QUENCH_START
        first, last, _ = self._cooling
        return float(first * (last / first) ** progress) if progress < 1 else 0.0


class KernelSearch:
    """The record counts its `improvements`, and the entry makes some moves."""

    def __init__(
        self,
        kernels: Kernels,
        record: Any,
        read_best: Callable[[], Changes | None],
        go_to: Callable[[Sequence[Value]], None],
        steer: Callable[[Pace], None] = lambda pace: None,
        entry: str = "kernels.run",
    ) -> None:
        self._kernels, self._record, self._entry = kernels, record, entry
        self._read_best, self._go_to, self._steer = read_best, go_to, steer
        self._reported = 0

    def begin_turn(self, best: Sequence[Value]) -> None:
        """It goes on where it was, unless the best solution is another's."""
        self._reported = 0
        own = self._read_best() if self._record.improvements else None
        if best and not (own and all(best[place] == value for place, value in own.items())):
            self._go_to(best)

    def advance(self, moves: int, pace: Pace) -> int:
        self._steer(pace)
        return self._kernels.call(self._entry, self._record, moves)

    @property
    def best_cost(self) -> float:
        """The specialist's own cost for the solution that `news` gave."""
        return float(self._record.best_cost)

    def news(self) -> Changes | None:
        if self._reported == self._record.improvements:
            return None
        self._reported = self._record.improvements
        return self._read_best()


def rate_schedule(record: Any, cooling: Cooling, size: float) -> Callable[[Pace], None]:
    """Gives a function that sets the target rate of the record's `acceptance` from the pace."""
    cycles = Cycles(cooling, size)
    return lambda pace: setattr(record.acceptance, "rate", cycles.level(pace))


def grouped(owners: Sequence[int], decisions: Sequence[int]) -> Changes:
    """The collections in which each element is with its owner."""
    groups: list[list[int]] = [[] for _ in decisions]
    for element, owner in enumerate(owners):
        groups[owner].append(element)
    return dict(zip(decisions, map(tuple, groups), strict=True))


def owners_in(groups: Sequence[Sequence[int]], size: int) -> list[int]:
    """For each element of a partition, the number of its group."""
    owners = [0] * size
    for owner, group in enumerate(groups):
        for element in group:
            owners[element] = owner
    return owners
