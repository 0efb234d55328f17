"""The base of the methods whose kernels move the searcher's own state."""

from __future__ import annotations

from collections.abc import Callable

from lsp2py_runtime.engines.local.control.method import Method
from lsp2py_runtime.engines.local.control.pacing import Pacer, Turn
from lsp2py_runtime.engines.local.control.shared_incumbent import SharedIncumbent
from lsp2py_runtime.engines.local.searcher import Searcher


class DirectMethod(Method):
    def __init__(
        self, searcher: Searcher, incumbent: SharedIncumbent, checkpoint: Callable[[], None]
    ) -> None:
        self._searcher, self._incumbent, self._checkpoint = searcher, incumbent, checkpoint
        self._search = searcher.search
        self._pacer = Pacer()
        self._improvements = 0

    def _run_slice(self, turn: Turn, run_kernel: Callable[[], object]) -> int:
        """Gives the number of moves made."""

        def work() -> int:
            before = self._search.iterations
            run_kernel()
            return self._search.iterations - before

        return self._pacer.run(turn, work, self._publish)

    def _publish(self) -> None:
        if self._search.improvements != self._improvements or self._search.must_stop:
            self._improvements = self._search.improvements
            self._incumbent.publish(self._searcher)
