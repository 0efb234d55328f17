"""Trying an element's insertions on the evaluator, each with the decisions that are tied to it."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.kernels.evaluate.goals import change_in_goal
from lsp2py_runtime.engines.local.kernels.evaluate.journal import (
    return_to_savepoint,
    set_savepoint,
    value_at_savepoint,
)
from lsp2py_runtime.engines.local.kernels.evaluate.numbers import set_number, shift, value_of
from lsp2py_runtime.engines.local.kernels.evaluate.penalties import (
    current_shortfall,
    shortfall,
    units_between,
)
from lsp2py_runtime.engines.local.kernels.evaluate.sums import number_in
from lsp2py_runtime.engines.local.kernels.recreate.gaps import find_insertions
from lsp2py_runtime.engines.local.kernels.recreate.routes import (
    evaluate_all,
    evaluate_route,
    insert,
    tied_decision,
)
from lsp2py_runtime.engines.local.recreate_state import Care, Insertion, Loose, Recreation
from lsp2py_runtime.engines.local.state import NONE, UNDEFINED, Search

# What an insertion changes; and of the violations that it reduces, what remains.
Outcome = tuple[float, float]


@kernel
def _weighted_costs(search: Search) -> float:
    """Their change since the move began."""
    total = 0.0
    for index in range(0 if search.annealing.ignores_costs else len(search.goals)):
        total += search.goals[index].weight * change_in_goal(search, index)
    return total


@kernel
def _mark(search: Search) -> float:
    """Set a savepoint, and give the costs there."""
    evaluate_all(search)
    set_savepoint(search)
    for place in range(search.repriced_count):
        constraint = search.constraints[search.repriced[place]]
        search.recreation.saved_violations[place] = abs(current_shortfall(search, constraint))
    return _weighted_costs(search)


@kernel
def _saved_violation(search: Search, place: int) -> float:
    if place < search.saved_repriced_count:
        return search.recreation.saved_violations[place]
    return search.constraints[search.repriced[place]].violation_before


@kernel
def _outcome(search: Search, saved_costs: float) -> Outcome:
    change = unmet = 0.0
    for place in range(search.repriced_count):
        constraint = search.constraints[search.repriced[place]]
        before, after = _saved_violation(search, place), abs(current_shortfall(search, constraint))
        change += units_between(constraint, before, after)
        if 0 < after < before:
            unmet += units_between(constraint, 0.0, after)
    search.recreation.work += search.repriced_count
    penalty = search.annealing.penalty
    return _weighted_costs(search) - saved_costs + penalty * change, penalty * unmet


@kernel
def _fitting_share(search: Search) -> float:
    """How much of an amount meets the constraints that it helps, and breaks no others.

    They are taken to be linear in it. Gives nan if it bears on none.
    """
    needed, allowed = 0.0, math.inf
    for place in range(search.repriced_count):
        constraint = search.constraints[search.repriced[place]]
        new = search.memory[constraint.cell]
        if _saved_violation(search, place) == abs(shortfall(constraint, new)):
            continue
        old = value_at_savepoint(search, constraint.cell)
        if old != UNDEFINED and new != UNDEFINED:
            change = number_in(new, constraint.is_double) - number_in(old, constraint.is_double)
            if shortfall(constraint, old) * change > 0:
                needed = max(needed, shortfall(constraint, old) / change)
            elif shortfall(constraint, new) != 0:
                allowed = min(allowed, 1 + shortfall(constraint, new) / change)
    if needed == 0:
        return max(allowed, 0.0) if allowed < math.inf else math.nan
    return min(needed, allowed, 1.0) if allowed > 1e-9 else min(needed, 1.0)


@kernel
def _choose_amount(search: Search, owner: int, decision: int, usual: float) -> None:
    """Try the most, and go back as far as the constraints say."""
    low = value_of(search, decision)
    set_number(search, decision, search.variables[decision].high)
    evaluate_route(search, owner)
    share = _fitting_share(search)
    if share != share:
        shift(search, decision, usual - value_of(search, decision))
    else:
        shift(search, decision, (1 - share) * (low - value_of(search, decision)))
    evaluate_route(search, owner)


@kernel
def _choose_mode(search: Search, owner: int, decision: int) -> None:
    domain = search.variables[decision]
    best, lowest = domain.low, math.inf
    for value in range(domain.low, domain.high + 1):
        set_number(search, decision, value)
        evaluate_route(search, owner)
        change = _outcome(search, 0.0)[0]
        if change < lowest:
            best, lowest = value, change
    if set_number(search, decision, best):
        evaluate_route(search, owner)


@kernel
def _try(search: Search, insertion: Insertion, loose: Loose) -> None:
    state, owner = search.recreation, insertion.route
    insert(search, insertion, loose.element)
    is_evaluated = False
    for row in range(state.routes[owner].tie_count):
        decision = tied_decision(state, owner, row, loose.element)
        if decision == NONE:
            continue
        domain, is_evaluated = search.variables[decision], True
        is_whole = not search.cells[decision].is_double
        if is_whole and float(domain.high) - float(domain.low) < tuning.MOST_MODES:
            _choose_mode(search, owner, decision)
        else:
            is_known = row == 0 and loose.home != NONE
            _choose_amount(
                search, owner, decision, loose.amount if is_known else value_of(search, decision)
            )
    if not is_evaluated:
        evaluate_route(search, owner)


@kernel
def _take_back(search: Search) -> bool:
    search.recreation.work += search.journal_size - search.saved_journal_size
    return return_to_savepoint(search)


@kernel
def _is_unbeatable(search: Search, insertion: Insertion, outcome: Outcome, bar: float) -> bool:
    """Whether an insertion did all that one can, and cost no more than the next would."""
    state = search.recreation
    if not state.is_priced or (outcome[1] > 0 and not state.may_split):
        return False
    for place in range(search.repriced_count):
        constraint = search.constraints[search.repriced[place]]
        is_worse = abs(current_shortfall(search, constraint)) > _saved_violation(search, place)
        if is_worse and insertion.price == insertion.detour:
            return False
    slack = tuning.PRICE_TOLERANCE * state.fleets[state.fleet].short_arc
    return outcome[0] <= state.arc_rate * (bar + slack)


@kernel
def _note_choice(state: Recreation, rank: int) -> None:
    """Trials are needless while they choose what the estimates would, and have nothing to set."""
    fleet = state.fleets[state.fleet]
    is_needed = rank != 0 or not fleet.is_closed or state.routes[fleet.first_route].tie_count > 0
    state.doubts[state.fleet] += (is_needed - state.doubts[state.fleet]) / tuning.DOUBT_MEMORY


@kernel
def insert_by_trial(search: Search, loose: Loose, may_stay_out: bool) -> tuple[int, bool]:
    """Gives the collection that took the element, or NONE; and whether it still lacks something."""
    state = search.recreation
    if state.care == Care.MANY:
        most, in_a_route = tuning.MANY_TRIALS, tuning.MANY_TRIALS_IN_A_ROUTE
    else:
        most, in_a_route = tuning.FEW_TRIALS, 1
    find_insertions(search, loose, most, max(in_a_route, most // state.open_count), math.inf)
    if state.insertion_count == 0:
        return NONE, False
    saved_costs = _mark(search)
    best, lowest, is_lacking = NONE, math.inf, False
    for rank in range(state.insertion_count):
        insertion, is_last = state.insertions[rank], rank + 1 == state.insertion_count
        _try(search, insertion, loose)
        outcome = _outcome(search, saved_costs)
        price = outcome[0]
        if outcome[1] > 0 and state.may_split:
            price += state.arc_rate * state.split_cost - outcome[1]
        is_allowed = outcome[0] < 0 or not may_stay_out
        if is_allowed and (best == NONE or price < lowest):
            best, lowest, is_lacking = rank, price, outcome[1] > 0
        bar = state.insertions[rank if is_last else rank + 1].price
        is_over = is_last or _is_unbeatable(search, insertion, outcome, bar)
        if (is_over and best == rank) or not _take_back(search):
            _note_choice(state, rank)
            return insertion.route, is_lacking
        if is_over or (state.is_priced and 0 <= lowest <= state.arc_rate * bar):
            break
    _note_choice(state, best)
    if best == NONE:
        return NONE, False
    _try(search, state.insertions[best], loose)
    return state.insertions[best].route, is_lacking
