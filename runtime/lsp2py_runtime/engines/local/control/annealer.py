"""The general search on one thread: it anneals in slices, and trades solutions between rounds."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.control.construction import construct
from lsp2py_runtime.engines.local.control.direct import DirectMethod
from lsp2py_runtime.engines.local.control.pacing import Turn
from lsp2py_runtime.engines.local.control.rounds import Descents, Rounds, solution_size
from lsp2py_runtime.engines.local.control.shared_incumbent import SharedIncumbent, fill_pool
from lsp2py_runtime.engines.local.searcher import Searcher
from lsp2py_runtime.model.ops import Op


class Annealer(DirectMethod):
    name = "annealing"

    def __init__(
        self, searcher: Searcher, incumbent: SharedIncumbent, checkpoint: Callable[[], None]
    ) -> None:
        super().__init__(searcher, incumbent, checkpoint)
        self._rounds = Rounds(searcher)
        # Ends a round, at the best solution. A model with floats may improve on it first.
        self.conclude: Callable[[], None] = searcher.return_to_best
        self._missed_moves = 0
        self._may_construct = len(searcher.search.recreation.fleets) > 0

    def take(self, turn: Turn) -> None:
        self._anneal(turn, is_repairing=False)

    def repair(self, turn: Turn) -> None:
        """A cold turn that keeps to the searcher's solution, even if others have better ones."""
        self._anneal(turn, is_repairing=True)

    def _anneal(self, turn: Turn, is_repairing: bool) -> None:
        self._checkpoint()  # The turn may be over before its first slice.
        rounds, pacer = self._rounds, self._pacer
        end_round = self._end_round if is_repairing else self._restart
        rounds.begin_turn(is_cold=is_repairing)
        rounds.begin_round(pacer.moves_left(turn))
        if self._may_construct and not is_repairing:
            self._may_construct = False
            turn.moves_made += construct(self._searcher, turn.moves_left)
            self._incumbent.publish(self._searcher)
        while not (self.is_spent or turn.is_over):
            self._checkpoint()
            moves_left = pacer.moves_left(turn)
            rounds.pace(moves_left)
            if rounds.moves_left_in_round <= 0:
                end_round()
                rounds.begin_round(moves_left)
            moves = int(min(pacer.slice_moves, max(rounds.moves_left_in_round, 1), turn.moves_left))
            made = self._run_slice(turn, partial(self._searcher.run, moves))
            if not is_repairing and rounds.is_selection_due():
                self._follow_leader()
            self._missed_moves = 0 if made else self._missed_moves + max(moves, 1)
            self.is_spent |= self._missed_moves >= tuning.SHORTEST_EPOCH
        self._end_round()
        if not is_repairing:
            self._searcher.pool.add(self._searcher.snapshot())
            self._searcher.adopt(self._searcher.pool.best)

    def _follow_leader(self) -> None:
        """Go on from a better solution of another thread or engine, at the same temperature."""
        searcher, own = self._searcher, self._searcher.best_rank
        if fill_pool(searcher, self._incumbent) or searcher.pool.best.rank < own:
            searcher.adopt(searcher.pool.best)

    def _end_round(self) -> None:
        self.conclude()
        self._incumbent.publish(self._searcher)

    def _restart(self) -> None:
        """End a round, and take the next one's start from the pool."""
        searcher, pool = self._searcher, self._searcher.pool
        last = searcher.current()
        self._end_round()
        fill_pool(searcher, self._incumbent)
        # Ranking the round's last solution would cost calls of external functions.
        if pool.is_stalled and not searcher.network.externals.calls:
            searcher.adopt(last)
            pool.add(searcher.snapshot())
        searcher.adopt(pool.draw(searcher.random))


class TargetAnnealer(Annealer):
    """It anneals the violation of constraints that ask for a better first cost."""

    name = "annealing to a target"

    def __init__(
        self, searcher: Searcher, incumbent: SharedIncumbent, checkpoint: Callable[[], None]
    ) -> None:
        super().__init__(searcher, incumbent, checkpoint)
        self._rounds = Rounds(searcher, ignores_costs=True)
        self._may_construct = False

    def _publish(self) -> None:
        super()._publish()
        self.is_spent |= self._searcher.is_first_cost_lowest


class IteratedDescent(Annealer):
    """It reaches narrow optima, which a slow cooling passes by for wider ones."""

    name = "iterated descent"

    def __init__(
        self, searcher: Searcher, incumbent: SharedIncumbent, checkpoint: Callable[[], None]
    ) -> None:
        super().__init__(searcher, incumbent, checkpoint)
        self._rounds = Descents(searcher)
        self._may_construct = False


def suits_descents(searcher: Searcher) -> bool:
    """Whether the model is mostly orders, of moderate size, that no arcs say much about."""
    families = searcher.network.collections.families
    ordered = sum(each.size for each in families if each.members[0].op is Op.LIST)
    size = solution_size(searcher)
    return (
        size < 2 * ordered
        and size <= tuning.MOST_KICKED_ELEMENTS
        and searcher.search.recreation.share < 1
    )
