"""Doing with one list fewer, after the fleet minimisation of Christiaens and Vanden Berghe (2020).

The elements that fit nowhere else wait in the list that is to close, so the solution stays whole.
A step is kept if fewer wait after it, or ones that have waited less.
"""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.jit.primitives import entry, kernel
from lsp2py_runtime.engines.local.kernels.evaluate.collections import count_of
from lsp2py_runtime.engines.local.kernels.evaluate.journal import can_undo
from lsp2py_runtime.engines.local.kernels.evaluate.solutions import compare, keep, load_best
from lsp2py_runtime.engines.local.kernels.evaluate.sums import number_in
from lsp2py_runtime.engines.local.kernels.recreate.gaps import find_insertions
from lsp2py_runtime.engines.local.kernels.recreate.routes import evaluate_all, insert, take_out
from lsp2py_runtime.engines.local.kernels.recreate.ruin import ruin
from lsp2py_runtime.engines.local.kernels.recreate.steps import (
    begin_step,
    give_up,
    open_routes,
    sort_loose,
)
from lsp2py_runtime.engines.local.kernels.recreate.survey import survey
from lsp2py_runtime.engines.local.kernels.rng import (
    happens,
    random_below,
)
from lsp2py_runtime.engines.local.recreate_state import Care, Fleet, Recreation
from lsp2py_runtime.engines.local.state import NONE, Search


@kernel
def _is_closable(search: Search, fleet: Fleet) -> bool:
    """Whether the round asks for fewer lists, and all that ranks above their number is met."""
    counting = search.recreation.routes[fleet.first_route].opening_goal
    if (
        counting == NONE
        or not fleet.is_closed
        or search.recreation.routes[fleet.first_route].tie_count > 0
    ):
        return False
    for index in range(counting):
        if (
            number_in(search.goals[index].current, search.goals[index].is_double)
            > search.goals[index].lowest
        ):
            return False
    goal = search.goals[counting]
    is_asked = goal.is_capped != 0 and goal.margin > 0 and goal.current > goal.best - goal.margin
    return is_asked and search.violated_count == 0


@entry
def begin_closing(search: Search) -> int:
    """Choose the shortest list of the last step's fleet, if one should close."""
    state = search.recreation
    fleet, fewest = state.fleets[state.fleet], math.inf
    if _is_closable(search, fleet):
        for owner in range(fleet.first_route, fleet.end_route):
            if 0 < count_of(search, owner) < fewest:
                state.closing_route, fewest = owner, count_of(search, owner)
    return 0


@kernel
def retreat_if_stuck(search: Search) -> None:
    """With no list to spare, a search that is over a limit may never find its way back."""
    counting = len(search.goals) - 2
    if counting < 0 or not search.goals[counting].is_capped or search.goals[counting].margin:
        return
    hopeless = tuning.HOPELESS_PENALTY * search.goals[counting + 1].scale
    is_stuck = search.violated_count > 0 and search.annealing.penalty > hopeless
    for index in range(counting):
        goal = search.goals[index]
        has_slipped = compare(goal, goal.current, goal.best) > 0
        is_stuck |= has_slipped and goal.weight * goal.scale > hopeless
    if is_stuck and hopeless > 0:
        load_best(search)


@kernel
def _harden_limits(state: Recreation) -> None:
    """An excess that only a later cost counts is no obstacle."""
    counting = state.routes[state.closing_route].opening_goal
    for rank in range(state.open_count):
        route = state.routes[state.open_routes[rank]]
        for index in range(route.first_load, route.end_timeline):
            if state.limits[index].goal < counting:
                state.limits[index].rate = tuning.DEAREST_INSERTION


@kernel
def _keeps_limits(state: Recreation) -> bool:
    """A ruin may break a limit too."""
    for rank in range(state.open_count):
        route = state.routes[state.open_routes[rank]]
        for index in range(route.first_load, route.end_timeline):
            limit = state.limits[index]
            is_over = limit.room < 0 if index < route.first_timeline else route.late_element != NONE
            if is_over and limit.rate == tuning.DEAREST_INSERTION:
                return False
    return True


@kernel
def _release_waiting(search: Search) -> int:
    """List them as loose. Gives how long they have waited in all."""
    state, waited = search.recreation, 0
    take_out(search, state.closing_route, 0, count_of(search, state.closing_route))
    for rank in range(state.loose_count):
        loose = state.loose[rank]
        loose.home = NONE
        state.waits[loose.element] += 1
        waited += state.waits[loose.element]
    return waited


@kernel
def _place_loose(search: Search, old_count: int, old_waits: int) -> bool:
    """Gives whether the step is still a gain. If not, it stops as soon as it may be undone."""
    state, count, waits = search.recreation, 0, 0
    for rank in range(state.loose_count):
        loose, best = state.loose[rank], state.insertions[0]
        find_insertions(search, loose, 1, 1, tuning.DEAREST_FITTING_INSERTION)
        if state.insertion_count == 0:
            best.route, best.gap, best.second_gap = state.closing_route, 0, 0
            count, waits = count + 1, waits + state.waits[loose.element]
            if count >= old_count and waits >= old_waits and can_undo(search):
                return False
        insert(search, best, loose.element)
        survey(search, best.route)
    return True


@kernel
def closing_step(search: Search) -> None:
    state = search.recreation
    fleet, state.care = state.fleets[state.fleet], Care.NONE
    used, placed = begin_step(search, fleet, math.inf)
    old_waits = _release_waiting(search)
    old_count, seed = state.loose_count, random_below(search.rng, fleet.size)
    if happens(search.rng, tuning.WAITING_SEED_SHARE):
        seed = state.loose[random_below(search.rng, old_count)].element
    survey(search, state.closing_route)
    ruin(search, fleet, seed, used, placed)
    open_routes(search, fleet)
    _harden_limits(state)
    sort_loose(search, fleet)
    is_gain = _place_loose(search, old_count, old_waits) and state.use_change <= 0
    if can_undo(search) and not (is_gain and _keeps_limits(state)):
        give_up(search)
        return
    evaluate_all(search)
    state.work += search.journal_size
    keep(search)
    if state.use_change < 0 or count_of(search, state.closing_route) == 0:
        state.closing_route = NONE
        begin_closing(search)
