"""Each operator's records, and the way solutions get in and out of them."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from lsp2py_runtime.engines.local.jit.library import cached_kernels
from lsp2py_runtime.engines.local.jit.records import Vector
from lsp2py_runtime.engines.local.jit.sources import SCHEDULING
from lsp2py_runtime.engines.local.scheduling import tuning
from lsp2py_runtime.engines.local.scheduling.list_tables import ListTables
from lsp2py_runtime.engines.local.scheduling.network_state import Timing
from lsp2py_runtime.engines.local.scheduling.network_tables import TimingTables
from lsp2py_runtime.engines.local.scheduling.state import ActivityLists, Chain, Operator
from lsp2py_runtime.engines.local.searcher import Searcher, make_rng
from lsp2py_runtime.engines.local.specialists.common.callback import make_callback
from lsp2py_runtime.engines.local.specialists.common.scheduling.state import NEVER
from lsp2py_runtime.engines.local.specialists.protocol import Pace, with_changes
from lsp2py_runtime.structure.scheduling.plans import SchedulePlan, plan_in_order_of


class ScheduleOperator(ABC):
    def __init__(self, operator: Operator, searcher: Searcher) -> None:
        kernels = cached_kernels(SCHEDULING)
        assert kernels
        self._searcher, self._call = searcher, kernels.call
        self._cost_count = len(searcher.network.goals)
        self._chain = Chain(
            operator=operator,
            rng=make_rng(searcher.random),
            kept=Vector.zeros(float, self._cost_count + 1),
            trial=Vector.zeros(float, self._cost_count + 1),
        )

    @abstractmethod
    def begin_turn(self, checkpoint: Callable[[], None]) -> bool:
        """Go to the searcher's solution. Gives whether there is anything to go on from."""

    @abstractmethod
    def hand_over(self) -> bool:
        """Put its best solution in the searcher, if that is news. Gives whether it was."""

    @abstractmethod
    def _return_to_best(self) -> None: ...

    @abstractmethod
    def _uphill_rates(self) -> tuple[float, float]: ...

    def advance(self, moves: int, pace: Pace) -> int:
        """Each cost has an equal part of the turn, through which the annealing cools."""
        progress = pace.progress * self._cost_count
        level = min(int(progress), self._cost_count - 1)
        if self._chain.focus != level + 1:
            self._begin_cost(level)
        first, last = self._uphill_rates()
        self._chain.uphill_rate = first * (last / first) ** (progress - level)
        return self._call("chain.run", self._chain, moves)

    def _begin_cost(self, level: int) -> None:
        self._return_to_best()
        cost = abs(self._chain.kept.array[level + 1])
        self._chain.focus = level + 1
        self._chain.temperature = tuning.FIRST_TEMPERATURE * (cost if 0 < cost < math.inf else 1.0)


class Editing(ScheduleOperator):
    def __init__(self, searcher: Searcher, operator: Operator = Operator.EDIT) -> None:
        super().__init__(operator, searcher)
        self._tables = tables = searcher.network.derived(ListTables)
        self._values = searcher.snapshot().values()
        own = Searcher(tables.network, str(searcher.random.random()), self._values)
        callback, self._evaluator = make_callback(own, self._cost_count - 1)
        wants_gaps = operator == Operator.CROSSOVER or bool(tables.ordered.time_lags)
        self._lists = self._chain.lists = ActivityLists(
            **tables.fields(fills_gaps=wants_gaps and tables.remainder.may_fill_gaps),
            callback=callback,
            rng=self._chain.rng,
        )
        lists = self._lists
        has_more = len(lists.flexible) or len(lists.instance.setups) or lists.bundle_share
        self._is_job_shop = not (has_more or lists.has_resources)
        self._told = 0

    def begin_turn(self, checkpoint: Callable[[], None]) -> bool:
        tables, lists = self._tables, self._lists
        self._values = self._searcher.snapshot().values()
        self._evaluator.load(self._values)
        # Other decisions may have changed, and with them the score of its own best.
        lists.best_score.array[:] = math.inf
        if lists.improvements:
            self._return_to_best()
        else:
            self._begin(self._gathered(tables.dispatcher.plan(self._searcher.random, 0.0)))
        plan = tables.codec.plan(self._values)
        plans = [self._gathered(plan)]
        if 0 < lists.bundle_share < 1 and not self._searcher.best_rank[0]:
            plans.append(plan._replace(order=tables.with_followers_last(plan.order)))
        for each in plans:
            checkpoint()
            self._begin(each)
            if lists.hold_share:
                self._begin(each, is_held=True)
        self._chain.focus = 0
        return True

    def _gathered(self, plan: SchedulePlan) -> SchedulePlan:
        return plan._replace(order=self._tables.bundles.gathered(plan.order))

    def _begin(self, plan: SchedulePlan, *, is_held: bool = False) -> None:
        trial = self._lists.trial
        trial.order.array[:], trial.modes.array[:] = plan.order, plan.modes
        trial.holds.array[:] = plan.starts if is_held else -NEVER
        self._call("chain.begin", self._chain)

    def _return_to_best(self) -> None:
        best = self._lists.best
        self._begin(
            SchedulePlan(best.order.array, best.modes.array, best.holds.array), is_held=True
        )

    def _uphill_rates(self) -> tuple[float, float]:
        if not self._lists.block_share:
            return tuning.UPHILL_RATES
        return tuning.BLOCK_UPHILL_RATES if self._is_job_shop else tuning.MAKESPAN_UPHILL_RATES

    def _begin_cost(self, level: int) -> None:
        super()._begin_cost(level)
        share = tuning.BLOCK_SHARE if self._is_job_shop else tuning.LOW_BLOCK_SHARE
        self._lists.block_share = share if level == 0 and self._lists.makespan_scale else 0.0

    def hand_over(self) -> bool:
        lists, best = self._lists, self._lists.best
        if lists.improvements == self._told:
            return False
        self._told = lists.improvements
        starts, ends = best.placements.array["start"], best.placements.array["end"]
        plan = plan_in_order_of(starts, best.order.array, best.modes.array)
        plan = plan._replace(stretches=ends - starts - self._tables.durations[plan.modes])
        self._searcher.load(with_changes(self._values, self._tables.codec.changes(plan)))
        return True


class Crossover(Editing):
    """It works on the first cost alone, and holds no task back."""

    def __init__(self, searcher: Searcher) -> None:
        super().__init__(searcher, Operator.CROSSOVER)
        schedule, lists = self._tables.schedule, self._lists
        self._population = self._chain.population = self._tables.new_population()
        lists.is_justified = bool(schedule.makespan) and not (
            schedule.has_stretches or lists.bundle_share
        )
        lists.hold_share = 0.0
        self._moves_made, self._has_enlisted = 0, False

    def begin_turn(self, checkpoint: Callable[[], None]) -> bool:
        self._has_enlisted = False
        # The members' costs are out of date if other decisions have changed.
        if not self._tables.remainder.is_whole:
            self._population.size = 0
        return super().begin_turn(checkpoint)

    def advance(self, moves: int, pace: Pace) -> int:
        population = self._population
        if self._moves_made and pace.moves_left < math.inf and pace.progress < 0.1:
            children = pace.moves_left * self._chain.steps / self._moves_made
            size = min(int(tuning.POPULATION_FACTOR * math.sqrt(children)), len(population.costs))
            # Random members could not compete with evolved ones, so a larger population is new.
            if size > tuning.POPULATION_GROWTH * population.wanted_size:
                population.size, population.wanted_size = 0, size
        if pace.progress >= tuning.ENLISTING_PROGRESS and not self._has_enlisted:
            self._has_enlisted = True
            self._return_to_best()
            self._call("chain.enlist", self._chain)
        population.spacing = tuning.DIVERSITY * (1 - pace.progress)
        made = self._call("chain.run", self._chain, moves)
        self._moves_made += made
        return made


class Recreation(ScheduleOperator):
    def __init__(self, searcher: Searcher) -> None:
        super().__init__(Operator.RECREATE, searcher)
        callback, self._evaluator = make_callback(searcher, self._cost_count - 1)
        self._timing = self._chain.timing = Timing(
            **searcher.network.derived(TimingTables).fields(),
            callback=callback,
            rng=self._chain.rng,
        )

    def begin_turn(self, checkpoint: Callable[[], None]) -> bool:
        self._evaluator.adopt(self._searcher.snapshot())
        self._return_to_best()
        self._chain.focus = 0
        if not self._evaluator.best_rank[0]:
            return True
        for attempt in range(tuning.MOST_CONSTRUCTIONS):
            checkpoint()
            if self._call("recreation.construct", self._timing, attempt % 2):
                return True
        return False

    def _return_to_best(self) -> None:
        # An infeasible best solution may break the network's arcs, which the present one meets.
        if not self._evaluator.best_rank[0]:
            self._evaluator.return_to_best()
            self._call("network_solutions.read_choices", self._timing)
        np.copyto(self._chain.kept.array, self._timing.callback.kept.array)

    def _uphill_rates(self) -> tuple[float, float]:
        return tuning.RECREATION_UPHILL_RATES

    def hand_over(self) -> bool:
        if is_news := self._evaluator.best_rank < self._searcher.best_rank:
            self._searcher.adopt(self._evaluator.snapshot())
        return is_news
