"""The permutation flow shop, for its makespan."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from lsp2py_runtime.engines.local.jit.library import Kernels
from lsp2py_runtime.engines.local.jit.records import Int32, Vector
from lsp2py_runtime.engines.local.searcher import Searcher, make_rng
from lsp2py_runtime.engines.local.specialists import tuning
from lsp2py_runtime.engines.local.specialists.common.cycles import Cycles, KernelSearch
from lsp2py_runtime.engines.local.specialists.flow_shop.state import Line
from lsp2py_runtime.engines.local.specialists.protocol import Pace, Specialist
from lsp2py_runtime.ir.batch_evaluator import Numbers
from lsp2py_runtime.ir.terms import Term
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.model.types import Value
from lsp2py_runtime.structure.patterns.context import RecognitionContext
from lsp2py_runtime.structure.patterns.flow_shop import find_durations

# Durations become whole numbers, of which the longest is about this.
_RESOLUTION = 2.0**32


def recognise(context: RecognitionContext) -> Specialist | None:
    for permutation in context.permutations:
        makespan = _longest_part(context, permutation)
        if makespan and (durations := find_durations(makespan, permutation)) is not None:
            is_exact = len(context.addends[0]) == 1 or makespan is context.costs[0]
            return Specialist.of(
                context, "flow_shop", partial(_FlowShopSearch, permutation, durations), is_exact
            )
    return None


def _longest_part(context: RecognitionContext, permutation: Term) -> Term | None:
    """A makespan that is written out ends in a short sum. Otherwise it is one of the addends."""
    addends = context.addends[0]
    own = [term for weight, term in addends if weight > 0 and context.only.get(term) is permutation]
    if len(addends) > 1 and not any(
        term.op is Op.AT and term.operands[0].op is Op.GENERATE for term in own
    ):
        return context.costs[0] if own else None
    return max(own, key=lambda term: term.bounds.high, default=None)


class _FlowShopSearch(KernelSearch):
    def __init__(
        self, permutation: Term, durations: Numbers, kernels: Kernels, searcher: Searcher
    ) -> None:
        scale = 2.0 ** math.floor(math.log2(_RESOLUTION / (durations.max() or 1)))
        self._decision, self._durations = permutation.data, np.round(durations * scale)
        self._line = line = _new_line(self._durations, searcher)
        self._cycles = Cycles(tuning.FLOW_LINE_COOLING, len(line.order) ** 3)
        self._offered: Value = ()
        super().__init__(
            kernels, line, lambda: {self._decision: tuple(line.best.array.tolist())}, self._offer
        )

    def _offer(self, best: Sequence[Value]) -> None:
        self._offered = best[self._decision]

    def advance(self, moves: int, pace: Pace) -> int:
        line, jobs = self._line, len(self._line.order)
        # An offer must beat the order that it builds by insertion, so it waits for that.
        if line.count == len(self._offered) == jobs:
            self._go_to_if_better(list(self._offered))
            self._offered = ()
        usual = self._durations.mean() * (tuning.USUAL_JOBS / jobs) ** tuning.JOBS_EXPONENT
        line.temperature = self._cycles.level(pace) * usual
        return super().advance(moves, pace)

    def _go_to_if_better(self, order: list[int]) -> None:
        line, ends = self._line, np.zeros(len(order))
        for durations in self._durations[:, order]:
            totals = durations.cumsum()
            ends = totals + np.maximum.accumulate(ends - totals + durations)
        if ends[-1] < line.best_cost:
            line.order.array[:] = line.best.array[:] = order
            line.best_cost, line.known_heads, line.known_tails = int(ends[-1]), 0, 0


def _new_line(durations: Numbers, searcher: Searcher) -> Line:
    machines, jobs = durations.shape
    return Line(
        machines=machines,
        durations=Vector.of(int, durations.T.ravel()),
        order=Vector.zeros(Int32, jobs),
        waiting=Vector.of(Int32, (-durations.sum(axis=0)).argsort(kind="stable")),
        heads=Vector.zeros(int, machines * (jobs + 1)),
        tails=Vector.zeros(int, machines * (jobs + 1)),
        ends=Vector.zeros(int, jobs),
        makespans=Vector.zeros(int, jobs),
        best=Vector.zeros(Int32, jobs),
        best_cost=2**62,
        rng=make_rng(searcher.random),
    )
