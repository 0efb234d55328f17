"""SISR's steps: annealing while all is visited, and otherwise fleet minimisation."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local.jit.primitives import entry, kernel
from lsp2py_runtime.engines.local.kernels.rng import happens, random_allowance, random_below
from lsp2py_runtime.engines.local.specialists import tuning
from lsp2py_runtime.engines.local.specialists.common.callback_kernels import (
    copy_score,
    end_move,
    is_within,
    measure,
)
from lsp2py_runtime.engines.local.specialists.routes.kernels.checking import mirror_step
from lsp2py_runtime.engines.local.specialists.routes.kernels.edits import (
    begin_step,
    is_sound,
    loosen,
    put_in,
    take_out,
    undo_step,
)
from lsp2py_runtime.engines.local.specialists.routes.kernels.recreate import recreate
from lsp2py_runtime.engines.local.specialists.routes.kernels.ruin import exchange_tails, ruin
from lsp2py_runtime.engines.local.specialists.routes.kernels.timing import retime
from lsp2py_runtime.engines.local.specialists.routes.state import Element, Fleet
from lsp2py_runtime.engines.local.state import NONE


@kernel
def _is_missing(element: Element) -> bool:
    return element.route == NONE and element.absence_cost == math.inf


@kernel
def _list_missing(fleet: Fleet) -> None:
    """All that were missing before the step are among its loose elements."""
    fleet.missing_count = 0
    for index in range(fleet.loose_count):
        if _is_missing(fleet.elements[fleet.loose[index]]):
            fleet.missing[fleet.missing_count] = fleet.loose[index]
            fleet.missing_count += 1


@entry
def save(fleet: Fleet) -> int:
    place = 0
    for number in range(len(fleet.routes)):
        route = fleet.routes[number]
        fleet.best[place] = route.count
        for position in range(route.count):
            fleet.best[place + 1 + position] = fleet.stops[route.base + position]
        place += 1 + route.count
    fleet.best_cost = fleet.cost
    fleet.improvements += 1
    return 0


@kernel
def _save_if_best(fleet: Fleet) -> None:
    if fleet.uses_callback:
        if not is_within(fleet.best_score, fleet.callback.kept, 0.0):
            copy_score(fleet.callback.kept, fleet.best_score)
            save(fleet)
    elif (
        fleet.missing_count == 0
        and not fleet.needs_callback
        and fleet.cost < fleet.best_cost - 1e-6 * fleet.temperature
    ):
        save(fleet)


@kernel
def _are_changes_sound(fleet: Fleet) -> bool:
    unsound = 0
    for index in range(fleet.changed_count):
        unsound += not is_sound(fleet, fleet.changed[index])
    return unsound == 0


@kernel
def _make_room(fleet: Fleet) -> None:
    """SISR's absence criterion: keep a step with fewer, or less often, absent elements."""
    old_cost, old_absences = fleet.cost, 0
    for index in range(fleet.missing_count):
        loosen(fleet, fleet.missing[index])
        old_absences += fleet.elements[fleet.missing[index]].absences
    ruin(fleet, random_below(fleet.rng, len(fleet.elements)))
    recreate(fleet, False, len(fleet.elements))
    missing = absences = 0
    for index in range(fleet.loose_count):
        element = fleet.elements[fleet.loose[index]]
        missing += _is_missing(element)
        absences += _is_missing(element) * element.absences
    if not (
        (missing < fleet.missing_count or absences < old_absences) and _are_changes_sound(fleet)
    ):
        undo_step(fleet, old_cost)
    _list_missing(fleet)
    for index in range(fleet.missing_count):
        fleet.elements[fleet.missing[index]].absences += 1


@kernel
def _is_approved(
    fleet: Fleet, seed: Element, is_guided: bool, is_wanted: bool, allowance: float
) -> bool:
    if not (is_guided or is_wanted):
        return False
    if not is_guided:
        mirror_step(fleet)
    measure(fleet.callback)
    is_approved = is_wanted and is_within(fleet.callback.measured, fleet.callback.kept, allowance)
    if not is_guided and not is_approved:
        seed.caution = tuning.CAUTIOUS_STEPS
    fleet.uses_callback = end_move(fleet.callback, is_approved) == is_approved
    return is_approved


@kernel
def _anneal(fleet: Fleet) -> None:
    old_cost, allowance = fleet.cost, fleet.temperature * random_allowance(fleet.rng)
    index = random_below(fleet.rng, len(fleet.elements))
    seed = fleet.elements[index]
    is_in_doubt = fleet.uses_callback != 0 and (
        fleet.has_other_costs != 0 or fleet.callback.kept[0] > 0
    )
    is_guided = is_in_doubt or seed.caution > 0 and fleet.uses_callback != 0
    seed.caution -= seed.caution > 0
    if not is_guided and happens(fleet.rng, tuning.EXCHANGE_SHARE):
        exchange_tails(fleet, index)
    ruin(fleet, index)
    is_kept = recreate(fleet, is_guided, 0) == 0 and _are_changes_sound(fleet)
    is_kept = is_kept and (is_in_doubt or fleet.cost <= old_cost + allowance)
    if fleet.uses_callback:
        is_kept = _is_approved(fleet, seed, is_guided, is_kept, allowance)
    if not is_kept:
        undo_step(fleet, old_cost)


@entry
def run(fleet: Fleet, moves: int) -> int:
    """A move is one element inserted. It stops early when the callback must be synchronised."""
    made = 0
    while made < moves:
        if fleet.needs_callback and not fleet.uses_callback and fleet.missing_count == 0:
            break
        begin_step(fleet)
        if fleet.missing_count > 0:
            _make_room(fleet)
        else:
            _anneal(fleet)
        _save_if_best(fleet)
        made += max(fleet.loose_count, 1)
    return max(made, 1)


@kernel
def _empty(fleet: Fleet, number: int) -> None:
    route = fleet.routes[number]
    while route.count > 0:
        take_out(fleet, number, route.count - 1)
    retime(fleet, route)


@entry
def close_route(fleet: Fleet, number: int) -> int:
    """From a complete solution, go on with one route fewer."""
    begin_step(fleet)
    _empty(fleet, number)
    _list_missing(fleet)
    fleet.most_routes, fleet.uses_callback = fleet.used_routes, 0
    return 0


@kernel
def _fill(fleet: Fleet, number: int, place: int) -> None:
    """A route that breaks a limit, or splits a pair, stays empty."""
    route, open_pairs, is_whole = fleet.routes[number], 0, True
    for position in range(fleet.best[place]):
        index = fleet.best[place + 1 + position]
        element = fleet.elements[index]
        if fleet.element_costs[route.visits + index] == math.inf:
            is_whole = False
            break
        put_in(fleet, number, position, index)
        if element.partner != NONE:
            open_pairs += -1 if element.follows else 1
            is_whole &= not element.follows or fleet.elements[element.partner].route == number
    retime(fleet, route)
    if open_pairs != 0 or not is_whole or not is_sound(fleet, number):
        _empty(fleet, number)


@entry
def load_best(fleet: Fleet) -> int:
    """Go to the solution in `best`, which Python may have replaced."""
    begin_step(fleet)
    for index in range(len(fleet.elements)):
        loosen(fleet, index)
    for number in range(len(fleet.routes)):
        _empty(fleet, number)
    place = 0
    for number in range(len(fleet.routes)):
        _fill(fleet, number, place)
        place += 1 + fleet.best[place]
    _list_missing(fleet)
    fleet.most_routes, fleet.uses_callback = len(fleet.routes), 0
    return 0


@entry
def greet_callback(fleet: Fleet) -> int:
    """Python has given the callback the current solution."""
    end_move(fleet.callback, True)
    fleet.uses_callback = 1
    _save_if_best(fleet)
    return 0
