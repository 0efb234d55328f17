"""What every step does around its ruin: it surveys, sets the prices, and orders the elements."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.kernels.evaluate.propagation import forget_changes
from lsp2py_runtime.engines.local.kernels.evaluate.solutions import undo
from lsp2py_runtime.engines.local.kernels.recreate.survey import survey
from lsp2py_runtime.engines.local.kernels.rng import (
    happens,
    random_allowance,
    random_below,
    random_fraction,
)
from lsp2py_runtime.engines.local.recreate_state import Fleet, Loose, RouteLimit
from lsp2py_runtime.engines.local.state import NONE, Search


@kernel
def _arc_rate(search: Search, fleet: Fleet) -> float:
    if search.annealing.ignores_costs:
        return tuning.HINT_WEIGHT / fleet.short_arc
    if fleet.is_priced:
        return max(search.goals[len(search.goals) - 1].weight, 1e-200)
    goal = search.goals[search.annealing.focus]
    return tuning.HINT_WEIGHT * (goal.scale if goal.scale > 0 else 1.0) / fleet.short_arc


@kernel
def _rate_of(search: Search, limit: RouteLimit) -> float:
    if limit.constraint == NONE:
        weight = 0.0 if search.annealing.ignores_costs else search.goals[limit.goal].weight
        return limit.coefficient * weight
    constraint = search.constraints[limit.constraint]
    unit = constraint.unit if constraint.unit > 0 else 1e-9
    return search.annealing.penalty * constraint.weight / unit


@kernel
def _survey_edited(search: Search, fleet: Fleet) -> tuple[int, int]:
    """Gives how many collections are in use, and how many elements they hold."""
    used = placed = 0
    for owner in range(fleet.first_route, fleet.end_route):
        route, edited_in = (
            search.recreation.routes[owner],
            search.last_changed[search.collections[owner].cell],
        )
        # Other moves may have changed an amount.
        if edited_in >= route.surveyed_in or (route.tie_count > 0 and route.count > 0):
            survey(search, owner)
        used += route.count > 0
        placed += route.count
    return used, placed


@kernel
def _open(search: Search, owner: int) -> None:
    state = search.recreation
    route = state.routes[owner]
    state.open_routes[state.open_count] = owner
    state.open_count += 1
    for index in range(route.first_load, route.end_timeline):
        rate = _rate_of(search, state.limits[index]) / state.arc_rate
        caution = 1.0 if index < route.first_timeline else tuning.LATENESS_CAUTION
        state.limits[index].rate = min(caution * rate, tuning.DEAREST_INSERTION)


@kernel
def open_routes(search: Search, fleet: Fleet) -> None:
    """Those in use, those just emptied, and a few other empty ones: the first, or any."""
    state, count = search.recreation, fleet.end_route - fleet.first_route
    state.open_count, spares = 0, count if fleet.has_bans else tuning.SPARE_ROUTES
    spares *= state.closing_route == NONE
    owner = fleet.first_route + random_below(search.rng, count) * happens(search.rng, 0.8)
    for _ in range(count):
        is_edited = search.last_changed[search.collections[owner].cell] == search.move
        if is_edited:
            survey(search, owner)
            state.penalty_change -= search.collection_gains[owner]
        if (is_edited or state.routes[owner].count > 0) and owner != state.closing_route:
            _open(search, owner)
        elif spares > 0:
            _open(search, owner)
            spares -= 1
        owner = owner + 1 if owner + 1 < fleet.end_route else fleet.first_route
    state.work += 2 * count


@kernel
def swap_loose(one: Loose, other: Loose) -> None:
    one.element, other.element = other.element, one.element
    one.home, other.home = other.home, one.home
    one.amount, other.amount = other.amount, one.amount
    one.sort_key, other.sort_key = other.sort_key, one.sort_key


@kernel
def sort_loose(search: Search, fleet: Fleet) -> None:
    """At random, or by one of the fleet's keys."""
    state = search.recreation
    is_random = fleet.order_count == 0 or happens(search.rng, tuning.RANDOM_ORDER_SHARE)
    keys = fleet.first_order + fleet.size * random_below(search.rng, fleet.order_count)
    for rank in range(state.loose_count):
        loose = state.loose[rank]
        loose.sort_key = random_fraction(search.rng)
        if not is_random:
            loose.sort_key += state.sort_keys[keys + loose.element]
        while rank > 0 and state.loose[rank - 1].sort_key > state.loose[rank].sort_key:
            swap_loose(state.loose[rank - 1], state.loose[rank])
            rank -= 1


@kernel
def begin_step(search: Search, fleet: Fleet, allowance: float) -> tuple[int, int]:
    state = search.recreation
    search.price_limit, state.size = math.inf, fleet.size
    state.arc_rate, state.loose_count, state.work = _arc_rate(search, fleet), 0, 0.0
    state.may_split = fleet.is_shared and state.routes[fleet.first_route].tie_count > 0
    is_thorough = happens(search.rng, tuning.FAR_SCAN_SHARE)
    state.good_price = -math.inf if is_thorough else fleet.short_arc
    state.split_cost = fleet.short_arc * random_allowance(search.rng)
    state.is_priced = fleet.is_priced and not search.annealing.ignores_costs
    state.budget = allowance + search.possible_gain if state.is_priced else math.inf
    counts = _survey_edited(search, fleet)
    state.arc_change, state.penalty_change, state.use_change = 0.0, 0.0, 0
    return counts


@kernel
def give_up(search: Search) -> None:
    """Take the step back without having evaluated it."""
    search.recreation.work += search.journal_size
    forget_changes(search)
    undo(search)
