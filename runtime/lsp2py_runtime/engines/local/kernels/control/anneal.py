"""Simulated annealing: propose a move, propagate it, then keep or undo it."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.jit.primitives import entry, kernel
from lsp2py_runtime.engines.local.kernels.calls import call_neighbourhood
from lsp2py_runtime.engines.local.kernels.control.bandit import draw_arm, fill_roulette
from lsp2py_runtime.engines.local.kernels.control.cooling import end_epoch
from lsp2py_runtime.engines.local.kernels.control.rebuilding import (
    charge_moves,
    count_moves,
    earn_credit,
    end_step,
    guidance,
    is_step_due,
    prepare_step,
)
from lsp2py_runtime.engines.local.kernels.control.screening import (
    is_worth_evaluating,
    note_outcome,
    outcomes_for,
)
from lsp2py_runtime.engines.local.kernels.evaluate.goals import change_in_goal
from lsp2py_runtime.engines.local.kernels.evaluate.journal import can_undo
from lsp2py_runtime.engines.local.kernels.evaluate.penalties import violation_change
from lsp2py_runtime.engines.local.kernels.evaluate.prices import update_possible_gain
from lsp2py_runtime.engines.local.kernels.evaluate.propagation import (
    drop_deferred,
    propagate,
    propagate_deferred,
)
from lsp2py_runtime.engines.local.kernels.evaluate.scales import outlier_limit, tally_change
from lsp2py_runtime.engines.local.kernels.evaluate.solutions import keep, undo
from lsp2py_runtime.engines.local.kernels.evaluate.sums import number_in
from lsp2py_runtime.engines.local.kernels.moves.levels import level_floats
from lsp2py_runtime.engines.local.kernels.moves.repair import repair
from lsp2py_runtime.engines.local.kernels.recreate.closing import (
    begin_closing,
    closing_step,
    retreat_if_stuck,
)
from lsp2py_runtime.engines.local.kernels.recreate.rebuild import rebuild
from lsp2py_runtime.engines.local.kernels.rng import random_allowance
from lsp2py_runtime.engines.local.state import NONE, UNDEFINED, Annealing, Arm, Goal, Search


@kernel
def _make_move(search: Search, arm: Arm, allowance: float) -> bool:
    # Early rejection is unsafe if later edits of the move may offset the first one's cost.
    is_single = not arm.is_doubled and arm.repairs == 0
    search.price_limit = allowance + search.possible_gain if is_single else math.inf
    search.was_refused = 0
    search.deferral.is_on = search.deferral.is_useful
    if not call_neighbourhood(arm.neighbourhood, search):
        drop_deferred(search)
        return False
    if arm.is_doubled:
        call_neighbourhood(draw_arm(search).neighbourhood, search)
    propagate(search)
    repair(search, arm.repairs)
    level_floats(search)
    return True


@kernel
def _complete_move(search: Search) -> None:
    was_deferring = search.deferral.is_on
    propagate_deferred(search)
    if was_deferring and search.deferral.has_late_constraints:
        level_floats(search)


@entry
def try_move(search: Search, allowance: int) -> int:
    """One move, left open for `keep` or `undo`. The checking mode steps with this."""
    fill_roulette(search)
    update_possible_gain(search)
    is_made = _make_move(search, draw_arm(search), float(allowance))
    _complete_move(search)
    return is_made


@kernel
def _against_violation(search: Search, goal: Goal, change: float, violation: float) -> float:
    """No change of a cost may be so large that penalties could never outweigh it."""
    is_opposed = violation != 0 and (change < 0) != (violation < 0)
    # A finite gain bounds the cost already, and refusals rely on its plain price.
    if not is_opposed or search.possible_gain < math.inf:
        return change
    return math.copysign(min(abs(change), outlier_limit(goal)), change)


@kernel
def _cost_change(search: Search, violation: float) -> float:
    """Once a solution is known, no cost may become undefined: there it could grow unseen."""
    total = 0.0
    for index in range(len(search.goals)):
        goal = search.goals[index]
        is_lost = search.memory[goal.cell] == UNDEFINED and goal.current != UNDEFINED
        if is_lost and search.best_violated_count == 0:
            return math.inf
        change = change_in_goal(search, index)
        if change != 0:
            tally_change(search, index, change)
            total += goal.weight * _against_violation(search, goal, change, violation)
    return total


@kernel
def _draw_allowance(search: Search) -> float:
    """The Metropolis threshold. It is drawn before the move, to allow early rejection."""
    annealing = search.annealing
    if annealing.random_walk_moves > 0:
        annealing.random_walk_moves -= 1
        return math.inf
    return annealing.temperature * random_allowance(search.rng)


@kernel
def _price(search: Search) -> tuple[float, float]:
    """What the open move changes: with the penalties, and in the costs alone."""
    annealing, violation = search.annealing, violation_change(search)
    cost_change = 0.0 if annealing.ignores_costs else _cost_change(search, violation)
    if violation == 0:
        return cost_change, cost_change
    # Until a penalty is set, the constraints come first.
    penalty = annealing.penalty if annealing.penalty > 0 else math.inf
    return cost_change + penalty * violation, cost_change


@kernel
def _uphill_count(annealing: Annealing, change: float, cost_change: float) -> float:
    """A cost that comes in large steps still moves when few of them are taken."""
    if annealing.ignores_costs or cost_change <= 0:
        return float(annealing.ignores_costs)
    return min(max(change / annealing.temperature, 1.0), tuning.LARGEST_COUNTED_RISE)


@kernel
def _has_run_away(search: Search, cost_change: float) -> bool:
    """Whether the kept move found a gain outside the constraints that dwarfs the whole cost."""
    if search.violated_count == 0 or search.best_violated_count > 0:
        return False
    goal = search.goals[search.annealing.focus]
    best, current = number_in(goal.best, goal.is_double), number_in(goal.current, goal.is_double)
    depth = tuning.OUTLIER_RATIO * (abs(best) + outlier_limit(goal))
    return current < best - depth and cost_change < -outlier_limit(goal)


@kernel
def _judge(search: Search, arm: Arm, allowance: float) -> float:
    """Keep or undo a complete move. Gives its reward: how far it changed things, up to 1."""
    annealing = search.annealing
    change, cost_change = _price(search)
    arm.work += tuning.WORK_PER_FULL_PRICE + search.journal_size
    if allowance < math.inf and not change <= allowance:
        annealing.barred_moves += change > cost_change and not arm.is_continuous
        undo(search)
        return 0.0
    is_slight = abs(change) < annealing.temperature
    reward = abs(change) / annealing.temperature if is_slight else 1.0 * (change != 0)
    if change > 0 and not arm.is_continuous:
        annealing.uphill_moves += _uphill_count(annealing, change, cost_change)
    keep(search)
    annealing.is_strict |= cost_change < 0 and _has_run_away(search, cost_change)
    update_possible_gain(search)
    return reward


@kernel
def _screen_and_judge(search: Search, arm: Arm, allowance: float) -> None:
    violation = violation_change(search) if search.deferral.count else 0.0
    if is_worth_evaluating(search, violation, allowance) or not can_undo(search):
        _complete_move(search)
        is_breaking = violation_change(search) != 0
        reward = _judge(search, arm, allowance)
        arm.accepted += reward * (tuning.BREAKING_MOVES_REWARD if is_breaking else 1.0)
        note_outcome(outcomes_for(search, violation), reward)
    else:
        arm.work += search.journal_size
        search.annealing.barred_moves += not arm.is_continuous
        drop_deferred(search)
        undo(search)


@kernel
def _step(search: Search) -> bool:
    """Try one move. Gives whether there was one to price."""
    arm, allowance = draw_arm(search), _draw_allowance(search)
    work = arm.work
    arm.draws += 1
    arm.work += tuning.WORK_PER_MOVE
    is_made = _make_move(search, arm, allowance)
    if is_made:
        _screen_and_judge(search, arm, allowance)
    elif search.was_refused:
        tally_change(search, search.annealing.focus, search.refused_price)
    earn_credit(search, arm.work - work)
    is_priced = is_made or search.was_refused != 0
    search.annealing.counted_moves += is_priced and not arm.is_continuous
    return is_priced


@kernel
def _rebuilding_step(search: Search) -> None:
    allowance, change, is_kept = prepare_step(search), math.inf, False
    if rebuild(search, allowance):
        level_floats(search)
        change = _price(search)[0]
        is_kept = change + guidance(search) <= allowance
        if is_kept:
            keep(search)
            update_possible_gain(search)
        else:
            undo(search)
    end_step(search, change, is_kept)
    begin_closing(search)


@entry
def run(search: Search, moves: int) -> int:
    """Make this many moves. It gives up sooner if it can hardly find any, or is told to stop."""
    last = search.iterations + moves
    update_possible_gain(search)
    for _ in range(100 + 10 * moves):
        if search.iterations >= last or search.must_stop:
            break
        if search.iterations >= search.next_deal:
            search.next_deal = search.iterations + tuning.MOVES_BETWEEN_DRAWS
            fill_roulette(search)
        if search.recreation.uncounted_moves > 0:
            count_moves(search, min(last, search.annealing.epoch_end))
        elif search.recreation.closing_route != NONE:
            closing_step(search)
            charge_moves(search.recreation)
        elif is_step_due(search):
            _rebuilding_step(search)
        else:
            search.iterations += _step(search)
        if search.iterations >= search.annealing.epoch_end:
            end_epoch(search)
            retreat_if_stuck(search)
            update_possible_gain(search)
    return 0
