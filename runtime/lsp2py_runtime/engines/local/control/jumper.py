"""The jump search on one thread."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.compile.jump_tables import JumpTables
from lsp2py_runtime.engines.local.control.direct import DirectMethod
from lsp2py_runtime.engines.local.control.pacing import Turn
from lsp2py_runtime.engines.local.control.shared_incumbent import SharedIncumbent
from lsp2py_runtime.engines.local.jit.records import Int32, Vector
from lsp2py_runtime.engines.local.jump_state import JumpSearch
from lsp2py_runtime.engines.local.searcher import Searcher


def can_jump(searcher: Searcher) -> bool:
    search = searcher.search
    has_others = len(search.floats) or len(search.collections) or searcher.network.externals.calls
    return len(search.integers) > 0 and len(search.constraints) > 0 and not has_others


class Jumper(DirectMethod):
    """It finds a feasible solution, and goes on if the first cost is linear or has a target."""

    name = "weighted jumps"

    def __init__(
        self, searcher: Searcher, incumbent: SharedIncumbent, checkpoint: Callable[[], None]
    ) -> None:
        super().__init__(searcher, incumbent, checkpoint)
        tables, count = searcher.network.derived(JumpTables), len(searcher.network.decisions)
        self._jump = JumpSearch(
            search=searcher.search,
            rows=tables.rows.copy(),
            columns=tables.columns.copy(),
            entries=tables.entries,
            exclusions=tables.exclusions,
            cost_unit=tables.cost_unit,
            costly=Vector.zeros(Int32, count),
            value_scores=Vector.zeros(float, tuning.MOST_SCANNED_VALUES + 2),
            tenure=tuning.JUMP_TENURE,
            raises_before_decay=tuning.JUMP_RAISES_BEFORE_DECAY,
        )

    def take(self, turn: Turn) -> None:
        self._checkpoint()
        searcher, call, was_feasible = self._searcher, self._searcher.network.kernels.call, None
        while not (self.is_spent or turn.is_over):
            self._checkpoint()
            if (is_feasible := searcher.best_rank[0] == 0) != was_feasible:
                was_feasible = is_feasible
                self._begin(is_feasible)
            moves = int(min(self._pacer.slice_moves, turn.moves_left))
            made = self._run_slice(turn, partial(call, "weighting.run", self._jump, moves))
            self.is_spent = is_feasible and (not made or searcher.is_first_cost_lowest)
        # On a large model a turn may bring every violated constraint nearer, and mend none.
        if 0 < searcher.search.violated_count <= searcher.search.best_violated_count:
            searcher.adopt(searcher.current())
        else:
            searcher.return_to_best()

    def _begin(self, is_feasible: bool) -> None:
        searcher = self._searcher
        share = (
            1 if is_feasible else min(tuning.DECISIONS_FOR_FULL_SAMPLE / len(self._jump.columns), 1)
        )
        self._jump.sample_size = max(int(share * tuning.JUMP_SAMPLE), tuning.LEAST_JUMP_SAMPLE)
        if is_feasible and searcher.search.target.kind:
            searcher.return_to_best()
            searcher.call("targets.set_target")
        searcher.network.kernels.call("weighting.begin", self._jump)
