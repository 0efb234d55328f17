"""A few good solutions that differ from each other, for the search to start from."""

from __future__ import annotations

from random import Random
from typing import Generic, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.model.types import Number


class Solution(Protocol):
    @property
    def rank(self) -> tuple[int, tuple[Number, ...]]: ...

    @property
    def words(self) -> NDArray[np.int64]: ...


Snapshot = TypeVar("Snapshot", bound=Solution)


class Pool(Generic[Snapshot]):
    def __init__(self) -> None:
        # The best comes first.
        self._solutions: list[Snapshot] = []
        self._draws_without_gain = 0

    @property
    def best(self) -> Snapshot:
        return self._solutions[0]

    @property
    def is_stalled(self) -> bool:
        return self._draws_without_gain >= tuning.DRAWS_FOR_ANOTHER_START // 2

    def add(self, solution: Snapshot) -> None:
        """Of solutions that are alike only the best stays, and the newest if they tie."""
        alike = [each for each in self._solutions if _are_alike(each, solution)]
        if any(each.rank < solution.rank for each in alike):
            return
        if self._solutions and solution.rank < self.best.rank:
            self._draws_without_gain = 0
        others = [each for each in self._solutions if all(each is not x for x in alike)]
        self._solutions = sorted([solution, *others], key=lambda x: x.rank)[: tuning.POOL_SIZE]

    def draw(self, random: Random) -> Snapshot:
        """The best one at first. The longer nothing is gained, the more others take part."""
        self._draws_without_gain += 1
        count = 1 + self._draws_without_gain // tuning.DRAWS_FOR_ANOTHER_START
        violated, costs = self.best.rank
        # The search holds earlier costs at the values of its start, so these must be the best.
        peers = [
            x for x in self._solutions if (x.rank[0], x.rank[1][:-1]) == (violated, costs[:-1])
        ]
        return random.choice(peers[:count])


def _are_alike(one: Solution, other: Solution) -> bool:
    if one.rank == other.rank:
        return True
    different = np.count_nonzero(one.words != other.words)
    return bool(different <= tuning.LEAST_DIFFERENCE * np.count_nonzero(one.words))
