"""When ruin and recreate has its turn, in which fleet, with how much care, at what temperature."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.jit.primitives import entry, kernel
from lsp2py_runtime.engines.local.kernels.control.cooling import hottest_for
from lsp2py_runtime.engines.local.kernels.recreate.rebuild import rebuild
from lsp2py_runtime.engines.local.kernels.rng import random_allowance, random_below, random_fraction
from lsp2py_runtime.engines.local.recreate_state import Care, Recreation, Yield
from lsp2py_runtime.engines.local.state import NONE, Search

_CARES = len(Care)


@kernel
def earn_credit(search: Search, work: float) -> None:
    """For the work of another move."""
    state = search.recreation
    state.credit += state.share * work
    state.work_per_move += (work - state.work_per_move) / 256


@kernel
def is_step_due(search: Search) -> bool:
    """Insertions are ranked with the penalties, so those must have been set."""
    annealing = search.annealing
    is_ready = annealing.penalty > 0 and annealing.temperature > 0
    return search.recreation.credit > 0 and is_ready and annealing.random_walk_moves == 0


@kernel
def charge_moves(state: Recreation) -> None:
    state.uncounted_moves = 1 + int(state.work / state.work_per_move)


@kernel
def count_moves(search: Search, last: int) -> None:
    """Count those that the last step is worth, but not past the end of a slice or an epoch."""
    moves = min(search.recreation.uncounted_moves, max(last - search.iterations, 1))
    search.recreation.uncounted_moves -= moves
    search.iterations += moves


@kernel
def _yield_of(state: Recreation, care: int) -> Yield:
    return state.yields[state.fleet * _CARES + care]


@kernel
def _choose_fleet(search: Search) -> None:
    state, fraction = search.recreation, random_fraction(search.rng)
    state.fleet = 0
    while state.fleets[state.fleet].cumulative_share < fraction:
        state.fleet += 1


@kernel
def _progress(search: Search) -> float:
    annealing = search.annealing
    return min((search.iterations - annealing.round_start) / annealing.round_length, 1.0)


@kernel
def _heat(search: Search) -> float:
    state = search.recreation
    return state.first_heat * math.pow(state.last_heat / state.first_heat, _progress(search))


@kernel
def guidance(search: Search) -> float:
    """Arcs that are only hints give direction on the plateaus of the cost, if they are short."""
    state = search.recreation
    fleet = state.fleets[state.fleet]
    # Where elements are optional, short arcs would just keep them out.
    is_optional = not (fleet.is_closed or fleet.is_shared)
    if state.is_priced or is_optional or search.collections[fleet.first_route].arc_costs == NONE:
        return 0.0
    return (
        tuning.HINT_GUIDANCE
        * state.temperature
        * state.arc_change
        / (_heat(search) * fleet.short_arc)
    )


@kernel
def _is_heat_known(search: Search) -> bool:
    """Priced arcs give the scale of the changes that matter, whichever fleet a step is in."""
    return search.recreation.priced_arc > 0 and not search.annealing.ignores_costs


@kernel
def prepare_step(search: Search) -> float:
    """Gives the step's Metropolis threshold."""
    state, annealing = search.recreation, search.annealing
    _choose_fleet(search)
    state.care = Care.NONE
    for care in range(1, 1 if state.fleets[state.fleet].is_permutation else _CARES):
        if _yield_of(state, care).charge < _yield_of(state, state.care).charge:
            state.care = care
    if _is_heat_known(search):
        heat = _heat(search)
        weight = search.goals[len(search.goals) - 1].weight
        state.temperature = max(heat * weight * state.priced_arc, 1e-300)
    elif state.temperature == 0:
        state.temperature = annealing.steady_temperature
    quenching = annealing.temperature / annealing.steady_temperature
    return quenching * state.temperature * random_allowance(search.rng)


@kernel
def _reward(state: Recreation, gain: float) -> None:
    """Each kind of care gets work in proportion to the square of its gain for work."""
    own, best = _yield_of(state, state.care), 0.0
    own.gain, own.work = own.gain + gain, own.work + state.work
    kept = max(1 - state.work / tuning.YIELD_MEMORY, 0.5)
    for care in range(_CARES):
        each = _yield_of(state, care)
        each.gain, each.work = kept * each.gain, kept * each.work
        best = max(best, each.gain / (each.work + 1))
    share = (own.gain / (own.work + 1) / best) ** 2 if best > 0 else 1.0
    if state.doubts[state.fleet] < tuning.SLIGHT_DOUBT:
        share = (
            1.0
            if state.care == Care.NONE
            else share * (state.doubts[state.fleet] / tuning.SLIGHT_DOUBT) ** 2
        )
    own.charge += state.work / max(share, tuning.LEAST_CARE_SHARE)


@kernel
def _hold_uphill_rate(search: Search, is_kept: bool, moves: int) -> None:
    state, annealing = search.recreation, search.annealing
    progress = _progress(search)
    if progress <= annealing.quench_start and not _is_heat_known(search):
        first, last = state.first_uphill_rate, state.last_uphill_rate
        rate = first * (last / first) ** progress
        steps = annealing.round_length / moves
        gain = min(tuning.TEMPERATURE_AGILITY / (rate * steps), 0.1)
        temperature = state.temperature * math.exp(gain * (rate - is_kept))
        goal = search.goals[annealing.focus]
        is_scaled = goal.scale > 0 and not annealing.ignores_costs
        hottest = 10 * hottest_for(search, goal) if is_scaled else 1.0
        state.temperature = min(max(temperature, 1e-12 * hottest), hottest)


@kernel
def end_step(search: Search, change: float, is_kept: bool) -> None:
    state = search.recreation
    # Credit that could not be used does not pile up.
    state.credit = min(state.credit, tuning.MOST_CREDIT) - state.work
    charge_moves(state)
    state.moves_per_step += (state.uncounted_moves - state.moves_per_step) / 64
    is_gain = is_kept and change < 0
    _reward(state, min(-change / state.temperature, tuning.LARGEST_REWARD) if is_gain else 0.0)
    if change > 0:
        _hold_uphill_rate(search, is_kept, int(state.moves_per_step) + 1)


@entry
def try_step(search: Search) -> int:
    """One step of any kind, left open for `keep` or `undo`. The checking mode steps with this."""
    state = search.recreation
    _choose_fleet(search)
    state.care = 0 if state.fleets[state.fleet].is_permutation else random_below(search.rng, _CARES)
    return rebuild(search, math.inf)
