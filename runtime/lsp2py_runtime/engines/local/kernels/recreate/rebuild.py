"""One step of ruin and recreate, and the constructive start."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.jit.primitives import entry, kernel
from lsp2py_runtime.engines.local.kernels.evaluate.collections import count_of, is_banned
from lsp2py_runtime.engines.local.kernels.evaluate.journal import can_undo
from lsp2py_runtime.engines.local.kernels.evaluate.solutions import commit, keep
from lsp2py_runtime.engines.local.kernels.recreate.gaps import find_insertions
from lsp2py_runtime.engines.local.kernels.recreate.routes import (
    amount_of,
    evaluate_all,
    has_prizes,
    insert,
    list_as_loose,
    may_save,
    set_amount,
    take_out,
)
from lsp2py_runtime.engines.local.kernels.recreate.ruin import next_seed, ruin
from lsp2py_runtime.engines.local.kernels.recreate.steps import (
    begin_step,
    give_up,
    open_routes,
    sort_loose,
    swap_loose,
)
from lsp2py_runtime.engines.local.kernels.recreate.survey import survey
from lsp2py_runtime.engines.local.kernels.recreate.trials import insert_by_trial
from lsp2py_runtime.engines.local.kernels.rng import (
    happens,
    random_below,
)
from lsp2py_runtime.engines.local.recreate_state import Care, Fleet, Loose, Recreation
from lsp2py_runtime.engines.local.state import NONE, Search


@kernel
def _room_for_amounts(state: Recreation, owner: int) -> float:
    room = math.inf
    for index in range(state.routes[owner].first_load, state.routes[owner].first_timeline):
        if state.limits[index].weights == NONE and state.limits[index].room > 0:
            room = min(room, state.limits[index].room)
    return room


@kernel
def _room_in_budget(search: Search, is_complete: bool) -> float:
    """What the step may still cost. Before its end, that is unknown where insertions may save."""
    state = search.recreation
    if state.budget == math.inf or not can_undo(search) or (may_save(state) and not is_complete):
        return math.inf
    return state.budget - state.arc_rate * state.arc_change - state.penalty_change


@kernel
def _insert_unchecked(search: Search, loose: Loose, may_stay_out: bool) -> tuple[int, bool]:
    """The cheapest by estimate. An element that must be somewhere goes home if all else fails.

    Gives the collection that took it, or NONE; and whether some of its amount is left over.
    """
    state = search.recreation
    fleet, best = state.fleets[state.fleet], state.insertions[0]
    bar = max(
        tuning.LATENESS_CAUTION * _room_in_budget(search, False) / state.arc_rate, fleet.short_arc
    )
    find_insertions(search, loose, 1, 1, 0.0 if may_stay_out and has_prizes(state) else bar)
    is_saving = state.insertion_count > 0 and best.detour < -tuning.SLIGHT_SAVING * fleet.short_arc
    state.savings[state.fleet] += (is_saving - state.savings[state.fleet]) / tuning.DOUBT_MEMORY
    if state.insertion_count == 0:
        if not fleet.is_closed:
            return NONE, False
        best.route, best.gap, best.second_gap = loose.home, 0, 0
        best.detour, best.price = 0.0, math.inf if bar < math.inf else 0.0
    if not state.may_split:
        state.penalty_change += (
            state.arc_rate * (best.price - best.detour) / tuning.LATENESS_CAUTION
        )
    insert(search, best, loose.element)
    room = _room_for_amounts(state, best.route) if state.may_split else math.inf
    set_amount(search, best.route, loose.element, min(loose.amount, room))
    return best.route, room < loose.amount


@kernel
def _put_back(search: Search, fleet: Fleet, loose: Loose, is_eager: bool) -> None:
    """Where several collections may hold the element, it goes in for as long as that helps."""
    state = search.recreation
    has_room = 2 * search.journal_size < len(search.journal)
    is_checked = state.care != Care.NONE and has_room
    pool = search.families[fleet.first_family].pool
    is_needed = fleet.is_closed != 0 or (
        not fleet.is_shared and is_banned(search, pool, loose.element)
    )
    for _ in range(fleet.end_family - fleet.first_family):
        owner, is_lacking, may_stay_out = NONE, False, not (is_needed or is_eager)
        if is_checked:
            owner, is_lacking = insert_by_trial(search, loose, may_stay_out)
        if owner == NONE and (fleet.is_closed or not is_checked):
            owner, is_lacking = _insert_unchecked(search, loose, may_stay_out)
        if owner == NONE:
            return
        survey(search, owner)
        if not is_lacking:
            return
        loose.amount, is_eager = loose.amount - amount_of(search, owner, loose.element), False


@kernel
def _seed_empty_route(search: Search, loose: Loose) -> bool:
    """A new route may pay for a group of elements, though it would for none alone."""
    state = search.recreation
    for index in range(state.open_count):
        owner, insertion = state.open_routes[index], state.insertions[0]
        if count_of(search, owner) == 0 and state.routes[owner].tie_count == 0:
            insertion.route, insertion.gap, insertion.second_gap = owner, 0, 0
            insert(search, insertion, loose.element)
            survey(search, owner)
            return True
    return False


@kernel
def _is_lost(search: Search, is_complete: bool) -> bool:
    """Over its budget; or most likely back where it began, with nothing else to win."""
    state, room = search.recreation, _room_in_budget(search, is_complete)
    is_level = state.arc_change == 0 and state.penalty_change == 0 and search.possible_gain == 0
    return room < 0 or (is_complete and is_level and room < math.inf)


@kernel
def rebuild(search: Search, allowance: float) -> bool:
    """Make a step in `fleet` with `care`, and leave it open. Gives False if it was given up."""
    state, rng = search.recreation, search.rng
    fleet = state.fleets[state.fleet]
    used, placed = begin_step(search, fleet, allowance)
    ruin(search, fleet, next_seed(search, fleet), used, placed)
    open_routes(search, fleet)
    sort_loose(search, fleet)
    # A group of optional elements may pay where none of them would alone.
    eager = random_below(rng, state.loose_count + 1) * happens(rng, tuning.EAGER_SHARE)
    seeds_route = fleet.is_closed and not fleet.has_bans and happens(rng, tuning.NEW_ROUTE_SHARE)
    for rank in range(state.loose_count):
        if rank > 0 or not seeds_route or not _seed_empty_route(search, state.loose[0]):
            _put_back(search, fleet, state.loose[rank], rank < eager)
        if _is_lost(search, rank + 1 == state.loose_count):
            give_up(search)
            return False
    evaluate_all(search)
    state.work += search.journal_size
    return True


@kernel
def _list_all(search: Search, fleet: Fleet) -> None:
    """Empty the fleet, and list each element once, at random.

    Routes with loads would then be full before they had a shape, so those follow the sweep.
    """
    state, family = search.recreation, search.families[fleet.first_family]
    for owner in range(fleet.first_route, fleet.end_route):
        state.loose_count = 0
        take_out(search, owner, 0, count_of(search, owner))
    route, start = state.routes[fleet.first_route], random_below(search.rng, fleet.size)
    is_swept = family.neighbour_count > 0 and route.first_load < route.first_timeline
    state.loose_count = 0
    for place in range(fleet.size):
        element = (
            search.neighbours[family.sweep + (start + place) % fleet.size] if is_swept else place
        )
        if fleet.partners == NONE or not state.partners[fleet.partners + element].is_earlier:
            list_as_loose(state, element, NONE, 0.0)
    for index in range(1, 0 if is_swept else state.loose_count):
        swap_loose(state.loose[index], state.loose[random_below(search.rng, index + 1)])


@entry
def construct(search: Search, index: int) -> int:
    """Fill a fleet from nothing. Each insertion is a move, so the journal cannot overflow."""
    state = search.recreation
    fleet, state.fleet = state.fleets[index], index
    begin_step(search, fleet, math.inf)
    _list_all(search, fleet)
    for rank in range(state.loose_count):
        state.care = Care.NONE if fleet.is_permutation or search.must_stop else Care.FEW
        open_routes(search, fleet)
        loose = state.loose[rank]
        loose.home = state.open_routes[0] if fleet.is_closed else NONE
        if state.care != Care.NONE:
            evaluate_all(search)
            commit(search)
        _put_back(search, fleet, loose, False)
    evaluate_all(search)
    return keep(search)
