"""The search on schedules, by one of its operators on one thread."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.control.handover import Handover
from lsp2py_runtime.engines.local.control.method import Method
from lsp2py_runtime.engines.local.control.pacing import Pacer, Turn
from lsp2py_runtime.engines.local.control.rounds import solution_size
from lsp2py_runtime.engines.local.control.shared_incumbent import SharedIncumbent
from lsp2py_runtime.engines.local.scheduling.operators import Crossover, Editing, Recreation
from lsp2py_runtime.engines.local.scheduling.scope import Scope
from lsp2py_runtime.engines.local.scheduling.state import Operator
from lsp2py_runtime.engines.local.searcher import Searcher
from lsp2py_runtime.engines.local.specialists.protocol import Pace, Specialist
from lsp2py_runtime.ir.problem import Problem

_OPERATORS = {
    Operator.EDIT: ("edits of a schedule", Editing),
    Operator.CROSSOVER: ("crossover of schedules", Crossover),
    Operator.RECREATE: ("recreation of a schedule", Recreation),
}


def schedule_operators(problem: Problem, specialists: Sequence[Specialist]) -> list[Operator]:
    if any(each.is_whole and not each.is_checked for each in specialists):
        return []
    return problem.analysis(Scope).operators


class Scheduler(Method):
    def __init__(
        self,
        operator: Operator,
        searcher: Searcher,
        incumbent: SharedIncumbent,
        checkpoint: Callable[[], None],
    ) -> None:
        self.name, make_operator = _OPERATORS[operator]
        self._operator = make_operator(searcher)
        self._searcher, self._incumbent, self._checkpoint = searcher, incumbent, checkpoint
        scope = searcher.network.problem.analysis(Scope)
        # In a tiny model the other methods are quick enough, and miss nothing.
        is_tiny = solution_size(searcher) <= tuning.TINY_MODEL
        self._may_lead = scope.is_whole and operator is scope.operators[0] and not is_tiny
        self._pacer = Pacer()
        self._handover = Handover(self._hand_over)

    def take(self, turn: Turn) -> None:
        self._checkpoint()
        start = self._searcher.snapshot()
        self.is_spent = not self._operator.begin_turn(self._checkpoint)
        while not (self.is_spent or turn.is_over):
            self._checkpoint()
            self._pacer.run(turn, partial(self._slice, turn), self._handover.when_due)
        self._hand_over()
        self._searcher.adopt_best_of(self._searcher.snapshot(), start)
        self.is_trusted = self.is_preferred = self._may_lead and not self._searcher.best_rank[0]

    def _slice(self, turn: Turn) -> int:
        pace = Pace(turn.progress, self._pacer.moves_left(turn))
        made = self._operator.advance(self._pacer.repeatable_slice(turn), pace)
        made = int(min(made, turn.moves_left))
        self._searcher.search.iterations += made
        return made

    def _hand_over(self) -> None:
        if self._operator.hand_over():
            self._incumbent.publish(self._searcher)
