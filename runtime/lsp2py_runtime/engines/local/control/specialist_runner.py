"""Runs a specialist's turns on one thread, and hands its solutions to the general search."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.control.handover import Handover
from lsp2py_runtime.engines.local.control.method import Method
from lsp2py_runtime.engines.local.control.pacing import Pacer, Turn
from lsp2py_runtime.engines.local.control.rounds import solution_size
from lsp2py_runtime.engines.local.control.shared_incumbent import SharedIncumbent
from lsp2py_runtime.engines.local.jit.library import cached_kernels
from lsp2py_runtime.engines.local.searcher import Searcher
from lsp2py_runtime.engines.local.specialists.protocol import Pace, Specialist, with_changes
from lsp2py_runtime.model.types import Value


class SpecialistRunner(Method):
    def __init__(
        self,
        specialist: Specialist,
        searcher: Searcher,
        incumbent: SharedIncumbent,
        checkpoint: Callable[[], None],
        repair: Callable[[Turn], None] | None = None,
    ) -> None:
        """`repair` is for the solutions of a specialist that leaves a part of the model out."""
        self.name = f"{specialist.name} specialist"
        self._specialist = specialist
        self._repair = repair
        # Whether the last solution that it handed over was feasible.
        self._last_was_feasible = False
        # In a tiny model the general search is quick enough, and misses nothing.
        self.has_rival = solution_size(searcher) <= tuning.TINY_MODEL
        kernels = cached_kernels(specialist.library) if specialist.library else None
        self._search = specialist.make_search(kernels or searcher.network.kernels, searcher)
        self._searcher = searcher
        self._incumbent = incumbent
        self._checkpoint = checkpoint
        self._pacer = Pacer()
        self._values: list[Value] = []
        self._handover, self._has_news = Handover(self._hand_over), False

    @property
    def _needs_repair(self) -> bool:
        """Whether its relaxation omits costs, or constraints that its last solution broke."""
        specialist = self._specialist
        is_enough = specialist.has_all_costs and self._last_was_feasible
        return not (specialist.is_whole or specialist.is_checked or is_enough)

    def take(self, turn: Turn) -> None:
        if self._repair and self._needs_repair and turn.moves * tuning.REPAIR_SHARE >= 1:
            self._search_for(turn.part(1 - tuning.REPAIR_SHARE))
            self._repair(turn.part(tuning.REPAIR_SHARE))
        else:
            self._search_for(turn)
        specialist = self._specialist
        has_all_costs = specialist.has_all_costs or specialist.is_whole
        self.is_trusted = has_all_costs and self._last_was_feasible and not self.has_rival
        self.is_preferred = self.is_trusted and specialist.is_whole

    def _search_for(self, turn: Turn) -> None:
        """Leaves the searcher at the turn's best solution, which may be worse than its start."""
        self._checkpoint()  # The turn may be over before its first slice.
        start = self._searcher.snapshot()
        self._values = start.values()
        self._search.begin_turn(self._values)
        made, self._has_news = 1, False
        while made and not turn.is_over:
            self._checkpoint()
            made = self._pacer.run(turn, partial(self._slice, turn), self._handover.when_due)
        self._hand_over()
        rank = self._searcher.best_rank
        self._last_was_feasible = rank[0] == 0 and (self._has_news or self._last_was_feasible)
        self.is_spent = not made

    def _slice(self, turn: Turn) -> int:
        moves = self._pacer.repeatable_slice(turn)
        pace = Pace(turn.progress, self._pacer.moves_left(turn))
        made = int(min(self._search.advance(moves, pace), turn.moves_left))
        self._searcher.search.iterations += made
        return made

    def _hand_over(self) -> None:
        if (changes := self._search.news()) is not None:
            self._searcher.load(with_changes(self._values, changes))
            self._has_news = True
            self._incumbent.publish(self._searcher)
