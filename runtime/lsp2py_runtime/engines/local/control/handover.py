"""Handing over the solutions of a search that has data of its own."""

from __future__ import annotations

from collections.abc import Callable
from time import monotonic, thread_time

from lsp2py_runtime.engines.local import tuning


class Handover:
    """Loading a solution in the searcher is slow, so it gets only a share of the time."""

    def __init__(self, hand_over: Callable[[], None]) -> None:
        self._hand_over, self._due = hand_over, 0.0

    def when_due(self) -> None:
        if monotonic() >= self._due:
            began = thread_time()
            self._hand_over()
            self._due = monotonic() + (thread_time() - began) / tuning.HANDOVER_SHARE
