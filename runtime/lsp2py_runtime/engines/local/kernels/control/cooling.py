"""Adapting the temperature and the penalties, once an epoch, to whatever scale the model has."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.kernels.evaluate.penalties import adapt_weights
from lsp2py_runtime.engines.local.kernels.evaluate.scales import learn_scale
from lsp2py_runtime.engines.local.kernels.evaluate.solutions import compare
from lsp2py_runtime.engines.local.kernels.evaluate.sums import number_in
from lsp2py_runtime.engines.local.state import Annealing, Goal, Search


@kernel
def _scale_of(goal: Goal) -> float:
    return goal.scale if goal.scale > 0 else 1.0


@kernel
def _steer(annealing: Annealing, weight: float, natural: float, is_held: bool) -> float:
    """Raise a penalty while it fails to hold, and lower it while it holds. 0 means not yet set."""
    if weight == 0:
        return natural
    weight *= math.exp(annealing.pressure * (-1 / annealing.feasible_odds if is_held else 1.0))
    if 0 < natural * annealing.penalty_cycle < weight:
        return natural
    return min(max(weight, natural * 1e-3), natural * tuning.PENALTY_RANGE)


@kernel
def _adapt_penalties(search: Search, scale: float) -> None:
    """Costs that rank above the one in focus are held at their best, like constraints."""
    annealing = search.annealing
    has_slipped = False
    for index in range(annealing.focus):
        goal = search.goals[index]
        if goal.is_capped:
            continue
        # Raise only the first worsened cost's weight: raising all would cancel out.
        is_held = has_slipped or compare(goal, goal.current, goal.best) <= 0
        has_slipped = has_slipped or not is_held
        goal.weight = _steer(annealing, goal.weight, scale / _scale_of(goal), is_held)
    is_feasible = search.violated_count == 0
    annealing.penalty = _steer(annealing, annealing.penalty, scale, is_feasible)
    if annealing.is_strict and search.best_violated_count == 0:
        annealing.penalty = scale * tuning.PENALTY_RANGE
    adapt_weights(search)


@kernel
def _wanted_rate(annealing: Annealing, progress: float) -> float:
    first, last = annealing.first_uphill_rate, annealing.last_uphill_rate
    if annealing.ignores_costs:
        return first * math.pow(last / first, progress)
    cooled = math.pow(progress, tuning.COOLING_EXPONENT)
    # Where constraints bar most moves, the few others would have to be taken almost blindly.
    barred = annealing.barred_moves / max(annealing.counted_moves, 1)
    discount = tuning.BARRED_DISCOUNT * (1 - cooled) * barred
    return first * math.pow(last / first, cooled) * (1 - discount)


@kernel
def _hold_uphill_rate(
    annealing: Annealing, progress: float, coldest: float, hottest: float
) -> None:
    first, last = annealing.first_uphill_rate, annealing.last_uphill_rate
    rate = _wanted_rate(annealing, progress)
    gain = min(tuning.TEMPERATURE_AGILITY / (rate * annealing.round_length), 0.05)
    surplus = annealing.uphill_moves - rate * annealing.counted_moves
    temperature = annealing.steady_temperature * math.exp(min(max(-gain * surplus, -0.5), 0.5))
    annealing.steady_temperature = min(max(temperature, coldest), hottest)
    if temperature > hottest and first > tuning.NARROWEST_RATES * last:
        # The rate is out of reach. Waiting for the schedule to come down would waste the round.
        annealing.first_uphill_rate *= hottest / temperature
    annealing.uphill_moves = 0.0
    annealing.counted_moves = annealing.barred_moves = 0


@kernel
def hottest_for(search: Search, goal: Goal) -> float:
    """Above the scale of the moves' cost changes, the search would be a random walk.

    That scale may grow without end as the solution worsens, so the best cost limits it too.
    """
    if search.best_violated_count > 0 or goal.lowest == -math.inf:
        return _scale_of(goal)
    excess = number_in(goal.best, goal.is_double) - goal.lowest
    return min(_scale_of(goal), excess) if excess > 0 else _scale_of(goal)


@kernel
def _adapt_to_violations(search: Search, progress: float) -> None:
    """Without costs, a unit of violation is the unit of temperature."""
    annealing = search.annealing
    adapt_weights(search)
    _hold_uphill_rate(annealing, progress, tuning.COLDEST_IN_VIOLATIONS, 1.0)
    annealing.temperature = annealing.steady_temperature


@kernel
def end_epoch(search: Search) -> None:
    annealing = search.annealing
    annealing.epoch_end = search.iterations + annealing.epoch_length
    progress = min((search.iterations - annealing.round_start) / annealing.round_length, 1.0)
    if annealing.ignores_costs:
        _adapt_to_violations(search, progress)
        return
    for index in range(len(search.goals)):
        learn_scale(search, index)
    scale = _scale_of(search.goals[annealing.focus])
    odds = annealing.feasible_share / (1 - annealing.feasible_share)
    annealing.feasible_odds = odds * annealing.hardening**progress
    _adapt_penalties(search, scale)
    if annealing.steady_temperature == 0 or annealing.quench_start == 0:
        annealing.steady_temperature = scale * (1.0 if annealing.quench_start == 0 else 0.02)
    elif progress <= annealing.quench_start:
        goal = search.goals[annealing.focus]
        coldest = 1e-12 * (goal.smallest_change if goal.scale > 0 else 1.0)
        melting = (
            annealing.melting_share * goal.median * 10.0 ** (-tuning.MELTING_DECADES * progress)
        )
        coldest = max(coldest, melting)
        _hold_uphill_rate(
            annealing, progress, coldest, tuning.HOTTEST_SHARE * hottest_for(search, goal)
        )
    quenched = max(progress - annealing.quench_start, 0.0) / (1 - annealing.quench_start)
    cooling = 10.0 ** (-tuning.QUENCH_DECADES * quenched**2)
    annealing.temperature = annealing.steady_temperature * cooling
    # Later costs give direction on the plateaus of the one in focus, and fade as it cools.
    for index in range(annealing.focus + 1, len(search.goals)):
        goal = search.goals[index]
        goal.weight = annealing.guidance * annealing.temperature / _scale_of(goal)
