"""The search on a temporal network, on one thread."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from lsp2py_runtime.engines.local.control.method import Method
from lsp2py_runtime.engines.local.control.pacing import Pacer, Turn
from lsp2py_runtime.engines.local.control.shared_incumbent import SharedIncumbent
from lsp2py_runtime.engines.local.jit.library import cached_kernels
from lsp2py_runtime.engines.local.jit.sources import TIMING
from lsp2py_runtime.engines.local.searcher import Searcher, make_rng
from lsp2py_runtime.engines.local.specialists.common.callback import make_callback
from lsp2py_runtime.engines.local.specialists.protocol import Specialist
from lsp2py_runtime.engines.local.timing import tuning
from lsp2py_runtime.engines.local.timing.state import Timing
from lsp2py_runtime.engines.local.timing.tables import TimingTables
from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.structure.scheduling.temporal import TemporalNetwork


def can_reorder(problem: Problem, specialists: Sequence[Specialist]) -> bool:
    if any(each.is_whole and not each.is_checked for each in specialists):
        return False
    has_times = any(each.bounds.high > 1 for each in problem.terms_with(Op.INT))
    return has_times and bool(problem.analysis(TemporalNetwork).disjunctions)


class Reordering(Method):
    name = "times from orders"

    def __init__(
        self, searcher: Searcher, incumbent: SharedIncumbent, checkpoint: Callable[[], None]
    ) -> None:
        self._searcher, self._incumbent, self._checkpoint = searcher, incumbent, checkpoint
        kernels = cached_kernels(TIMING)
        assert kernels
        callback, self._own = make_callback(searcher, 0)
        self._timing = Timing(
            **searcher.network.derived(TimingTables).fields(),
            callback=callback,
            rng=make_rng(searcher.random),
            most_failures=tuning.MOST_FAILURES,
            usual_noise=tuning.NOISE,
            flip_share=tuning.FLIP_SHARE,
            component_share=tuning.COMPONENT_SHARE,
        )
        self._kernels = kernels
        self._pacer = Pacer()

    def _call(self, entry: str, *integers: int) -> int:
        return self._kernels.call(entry, self._timing, *integers)

    def take(self, turn: Turn) -> None:
        self._checkpoint()
        self._own.adopt(self._searcher.snapshot())
        self._call("solutions.read_choices")
        if self._own.best_rank[0]:
            self.is_spent = not any(map(self._construct, range(tuning.MOST_CONSTRUCTIONS)))
            self._publish()
        first, last = tuning.FIRST_UPHILL_RATE, tuning.LAST_UPHILL_RATE
        while not (self.is_spent or turn.is_over):
            self._checkpoint()
            self._timing.uphill_rate = first * (last / first) ** turn.progress
            self._pacer.run(turn, partial(self._slice, turn), self._publish)
            self.is_spent = self._own.is_first_cost_lowest

    def _construct(self, attempt: int) -> bool:
        self._checkpoint()
        return bool(self._call("steps.construct", attempt % 2))

    def _slice(self, turn: Turn) -> int:
        made = int(
            min(self._call("steps.run", self._pacer.repeatable_slice(turn)), turn.moves_left)
        )
        self._searcher.search.iterations += made
        return made

    def _publish(self) -> None:
        if self._own.best_rank < self._searcher.best_rank:
            self._searcher.adopt(self._own.snapshot())
            self._incumbent.publish(self._searcher)
