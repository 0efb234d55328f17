"""The schedule of one thread: short annealing rounds for early answers, then long ones."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.searcher import Searcher
from lsp2py_runtime.engines.local.state import NONE
from lsp2py_runtime.model.types import Number

# In a model with no more elements than this, every other round starts from a random solution.
_SMALL_MODEL = 60


class Rounds:
    """All is counted in moves, so that an iteration limit gives the same search every time."""

    def __init__(self, searcher: Searcher, ignores_costs: bool = False) -> None:
        self._ignores_costs = ignores_costs
        self._searcher = searcher
        self._search = searcher.search
        self._annealing = searcher.search.annealing
        self._size = solution_size(searcher)
        self._length = float(max(tuning.SHORTEST_ROUND, tuning.FIRST_ROUND_SWEEPS * self._size))
        self._number = 0
        self._next_selection = math.inf
        self._counting = None if ignores_costs else route_counter(searcher)
        self._is_last = self._is_cold = False
        # The costs that are still to be annealed at the present length.
        self._turns: list[int] = []
        # For each cost, its best value when its last round began.
        self._costs_before: dict[int, Number] = {}

    @property
    def moves_left_in_round(self) -> int:
        open_costs, focus = self._open_costs(), self._annealing.focus
        if focus not in open_costs and focus < open_costs[-1]:
            return 0
        end = self._annealing.round_start + self._annealing.round_length
        return math.ceil(end) - self._search.iterations

    def begin_turn(self, is_cold: bool) -> None:
        """A low temperature repairs a solution without losing its structure."""
        self._turns, self._is_last, self._is_cold = [], False, is_cold
        # Rounds grow from the length that the last one really had.
        self._length = min(self._length, self._annealing.round_length or math.inf)
        self._length = max(self._length, tuning.SHORTEST_ROUND)

    def pace(self, moves_left: float) -> None:
        """Stretch the last round to end with the search, as the speed becomes known."""
        if self._is_last:
            annealing = self._annealing
            done = self._search.iterations - annealing.round_start
            annealing.round_length = done + max(moves_left, 1.0)

    def is_selection_due(self) -> bool:
        """True at even steps through the cold part of a turn's last round."""
        annealing = self._annealing
        progress = (self._search.iterations - annealing.round_start) / annealing.round_length
        # Another solution would also take the round's target away.
        if not self._is_last or self._ignores_costs or progress < self._next_selection:
            return False
        self._next_selection = progress + tuning.SELECTION_INTERVAL
        return True

    def begin_round(self, moves_left: float) -> None:
        self._next_selection = tuning.FIRST_SELECTION
        if not self._turns:
            if self._number:
                longest = tuning.LONGEST_ROUND_SWEEPS * self._size
                self._length = min(self._length * tuning.ROUND_GROWTH, max(longest, self._length))
            self._turns = self._open_costs()
        focus = self._turns.pop(0)
        violated, costs = self._searcher.best_rank
        is_feasible = violated == 0
        is_improving = not is_feasible or costs[focus] < self._costs_before.get(focus, math.inf)
        if is_feasible:
            self._costs_before[focus] = costs[focus]
        is_growing = self._length < tuning.LONGEST_ROUND_SWEEPS * self._size
        share = tuning.LAST_ROUND_SHARE if is_growing and is_feasible else 0.5
        length = self._length
        is_final_cycle = length * (1 + len(self._turns)) > share * moves_left
        if is_final_cycle:
            earlier = tuning.IMPROVING_COST_SHARE if is_improving else tuning.STALLED_COST_SHARE
            length = moves_left * (earlier if self._turns else 1)
        self._is_last = is_final_cycle and not self._turns
        counting, last = self._counting, len(self._search.goals) - 1
        is_capped = is_feasible and counting is not None and focus >= counting
        self._configure(last if is_capped else focus, max(length, 1.0), is_feasible)
        if is_capped and counting is not None:
            self._cap_routes(counting, margin=int(focus == counting))
        if self._ignores_costs:
            self._configure_for_violations(is_feasible)
        self._number += 1

    def _open_costs(self) -> list[int]:
        """The costs that may still fall. Until a solution is feasible, only the first counts."""
        _, costs = self._searcher.best_rank
        costs = costs[:1] if self._ignores_costs else costs
        bounds = self._search.goals.array["lowest"].copy()
        if self._counting is not None:
            bounds[self._counting] += self._search.recreation.least_opening_cost
        pairs = enumerate(zip(costs, bounds, strict=False))
        return [index for index, (cost, lowest) in pairs if cost > lowest] or [0]

    def _configure(self, focus: int, length: float, is_feasible: bool) -> None:
        search, annealing = self._search, self._annealing
        epoch = min(
            max(len(search.constraints) // 16, self._size // 2), length / tuning.FEWEST_EPOCHS
        )
        epoch = max(tuning.SHORTEST_EPOCH, int(epoch))
        if focus != annealing.focus or not is_feasible or self._is_cold or annealing.ignores_costs:
            annealing.ignores_costs = False
            annealing.steady_temperature = annealing.penalty = 0.0
        goals = search.goals.array
        if focus != annealing.focus or self._number == 0 or goals["is_capped"].any():
            # A weight of 0 on an earlier cost makes the kernel choose one.
            goals["weight"] = goals["is_capped"] = 0
            goals["weight"][focus] = 1.0
        # Some constraints yield to a quick rise of the penalty, and some only to slow annealing.
        is_quick = not is_feasible and self._number % 2 == 0
        agility = max(tuning.PENALTY_AGILITY, tuning.SMALL_MODELS_AGILITY_TIMES_SIZE / self._size)
        agility *= 1.0 if len(search.families) else tuning.NUMBERS_AGILITY_SHARE
        agility = agility if is_feasible else tuning.GENTLE_PENALTY_AGILITY
        pressure = min(tuning.MOST_PRESSURE, math.inf if is_quick else agility * epoch / length)
        annealing.pressure, annealing.feasible_share = pressure, tuning.FEASIBLE_SHARE
        annealing.weight_growth = tuning.WEIGHT_GROWTH * pressure
        annealing.guidance = tuning.GUIDANCE
        hottest = tuning.COLD_UPHILL_RATE if self._is_cold else tuning.FIRST_UPHILL_RATE
        annealing.first_uphill_rate = hottest
        annealing.last_uphill_rate = min(hottest, tuning.LAST_UPHILL_RATE)
        is_long = length >= tuning.MELTING_SWEEPS * self._size and not len(search.families)
        annealing.melting_share = tuning.MELTING_SHARE * (is_long and not self._is_cold)
        is_continuous = search.arms.array["is_continuous"].all()
        annealing.quench_start = 0.0 if is_continuous else tuning.QUENCH_START
        is_restart = self._size <= _SMALL_MODEL and self._number % 2 == 1 and not self._is_cold
        annealing.random_walk_moves = 10 * self._size if is_restart else 0
        annealing.focus, annealing.epoch_length = focus, epoch
        annealing.round_start, annealing.round_length = search.iterations, length
        annealing.epoch_end = search.iterations + tuning.SHORTEST_EPOCH
        # Until the first epoch has set the weights, the round only descends.
        annealing.temperature = 0.0
        self._configure_recreation()

    def _configure_recreation(self) -> None:
        state, annealing = self._search.recreation, self._annealing
        state.temperature, annealing.hardening, annealing.penalty_cycle = 0.0, 1.0, 0.0
        state.closing_route = NONE
        state.last_heat, state.last_uphill_rate = tuning.LAST_HEAT, tuning.LAST_REBUILD_UPHILL_RATE
        state.first_heat = state.last_heat if self._is_cold else tuning.FIRST_HEAT
        state.first_uphill_rate = (
            state.last_uphill_rate if self._is_cold else tuning.FIRST_REBUILD_UPHILL_RATE
        )
        if state.share > 1:
            # It finds its own way around limits. Given cheap penalties it overloads all at once.
            annealing.feasible_share, annealing.hardening = (
                tuning.FIRST_FEASIBLE_SHARE,
                tuning.HARDENING,
            )

    def _cap_routes(self, counting: int, margin: int) -> None:
        """Anneal the arcs with no more routes than the best solution has, less a margin."""
        annealing, state = self._annealing, self._search.recreation
        goal = self._search.goals.array[counting]
        goal["weight"] = tuning.CLOSING_REWARD * state.priced_arc
        goal["is_capped"], goal["margin"] = True, margin
        if margin:
            self._searcher.call("closing.begin_closing")
            # Penalties that only rose would freeze the search at its first dead end.
            annealing.penalty_cycle, state.last_heat = (
                tuning.CLOSING_PENALTY_CYCLE,
                tuning.LAST_CLOSING_HEAT,
            )
            annealing.pressure = min(
                tuning.MOST_PRESSURE,
                tuning.CLOSING_PENALTY_AGILITY * annealing.epoch_length / annealing.round_length,
            )

    def _configure_for_violations(self, is_feasible: bool) -> None:
        annealing = self._annealing
        annealing.ignores_costs, annealing.penalty = True, 1.0
        annealing.steady_temperature = tuning.FIRST_TEMPERATURE_IN_VIOLATIONS
        annealing.first_uphill_rate = tuning.FIRST_VIOLATING_RATE
        annealing.last_uphill_rate = tuning.LAST_VIOLATING_RATE
        if is_feasible:
            self._searcher.call("targets.set_target")


class Descents(Rounds):
    """Short cold rounds, each after a few random moves from the best solution."""

    def begin_round(self, moves_left: float) -> None:
        self._is_cold = True
        length = max(min(tuning.DESCENT_SWEEPS * self._size, moves_left), 1.0)
        focus = self._searcher.random.choice(self._open_costs())
        self._configure(focus, length, is_feasible=self._searcher.best_rank[0] == 0)
        self._annealing.first_uphill_rate = tuning.DESCENT_UPHILL_RATE
        self._annealing.last_uphill_rate = tuning.DESCENT_UPHILL_RATE
        self._annealing.random_walk_moves = self._searcher.random.randint(
            2, 2 + int(tuning.LARGEST_KICK * self._size)
        )
        self._number += 1


def route_counter(searcher: Searcher) -> int | None:
    """The cost that counts the lists in use, if it comes just before one of their arcs."""
    state, goals = searcher.search.recreation, searcher.search.goals.array
    counting = len(goals) - 2
    if counting < 0 or not state.priced_arc:
        return None
    is_counting = (state.routes.array["opening_goal"] == counting).any()
    return counting if is_counting and not goals["is_double"][counting] else None


def solution_size(searcher: Searcher) -> int:
    """How many choices a solution makes. A one-hot group is worth the root of its size."""
    search, network = searcher.search, searcher.network
    groups = search.groups.array["size"]
    numbers = len(search.integers) + len(search.floats) - groups.sum() + (groups**0.5).sum()
    return max(1, int(numbers) + sum(family.size for family in network.collections.families))
