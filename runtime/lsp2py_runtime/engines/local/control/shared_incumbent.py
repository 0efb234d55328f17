"""What one thread of the local engine needs of the others."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Protocol

from lsp2py_runtime.engines.local.searcher import Searcher, Snapshot
from lsp2py_runtime.model.types import Value


class SharedIncumbent(Protocol):
    @property
    def seconds_left(self) -> float: ...

    def publish(self, searcher: Searcher, is_own: bool = True) -> None:
        """Share the searcher's best solution, which is not its own if it was handed one."""

    def charging(self, searcher: Searcher, method: str) -> AbstractContextManager[None]:
        """Inside, the time and what the searcher publishes count for the method."""

    def shared_solutions(self) -> tuple[Sequence[Value] | None, Snapshot | None]:
        """A new solution from another engine, and the best of all workers."""


def fill_pool(searcher: Searcher, incumbent: SharedIncumbent) -> bool:
    """Add the searcher's best solution to its pool, and those of other threads and engines.

    Gives whether that has moved the searcher.
    """
    offered, best = incumbent.shared_solutions()
    if best is not None:
        searcher.pool.add(best)
    searcher.pool.add(searcher.snapshot())
    if offered is not None:
        searcher.load(offered)
        searcher.pool.add(searcher.snapshot())
        incumbent.publish(searcher, is_own=False)
    return offered is not None
