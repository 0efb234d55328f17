"""The loop: an operator makes a trial, which is priced, and kept or dropped."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local.jit.primitives import entry, kernel
from lsp2py_runtime.engines.local.kernels.rng import random_allowance
from lsp2py_runtime.engines.local.scheduling import tuning
from lsp2py_runtime.engines.local.scheduling.kernels.edits import edit
from lsp2py_runtime.engines.local.scheduling.kernels.population import admit, breed
from lsp2py_runtime.engines.local.scheduling.kernels.pricing import price, settle_list
from lsp2py_runtime.engines.local.scheduling.kernels.recreation import recreate, settle_network
from lsp2py_runtime.engines.local.scheduling.kernels.serial import schedule, schedule_given
from lsp2py_runtime.engines.local.scheduling.state import Chain, Operator
from lsp2py_runtime.engines.local.specialists.common.callback_kernels import copy_score


@kernel
def _is_wanted(chain: Chain, allowance: float) -> bool:
    new, old = chain.trial, chain.kept
    if new[0] != old[0]:
        return new[0] < old[0] + (tuning.VIOLATION_TEMPERATURE * allowance if old[0] > 0 else 0.0)
    for level in range(1, chain.focus):
        if abs(new[level] - old[level]) > 1e-9 * min(abs(new[level]), abs(old[level])):
            return new[level] < old[level]
    change = new[chain.focus] - old[chain.focus]
    if not 0 < change < math.inf:
        return not change > 0
    is_wanted = change <= chain.temperature * allowance
    surplus = int(is_wanted) - chain.uphill_rate
    temperature = chain.temperature * (1 - surplus / tuning.TEMPERATURE_STEPS)
    chain.temperature = min(max(temperature, 1e-3 * change), max(abs(old[chain.focus]), change))
    return is_wanted


@kernel
def _anneal(chain: Chain) -> None:
    """The allowance is drawn first, so that an operator may give up on a trial that exceeds it."""
    allowance, limit = random_allowance(chain.rng), math.inf
    is_feasible = chain.kept[0] == 0
    if is_feasible:
        limit = chain.kept[1] + (chain.temperature * allowance if chain.focus == 1 else 0.0)
    if chain.operator == Operator.RECREATE:
        recreate(chain.timing, limit, chain.trial)
        is_kept = settle_network(chain.timing, _is_wanted(chain, allowance))
    elif edit(chain.lists) and schedule(chain.lists, is_feasible):
        price(chain.lists, limit, chain.trial)
        is_kept = settle_list(chain.lists, _is_wanted(chain, allowance), chain.trial)
    else:
        return
    if is_kept:
        copy_score(chain.trial, chain.kept)


@entry
def begin(chain: Chain) -> int:
    """Go on from the order, modes and holds that Python has put in the trial."""
    schedule_given(chain.lists)
    price(chain.lists, math.inf, chain.kept)
    settle_list(chain.lists, True, chain.kept)
    return 0


@entry
def enlist(chain: Chain) -> int:
    """Offer the population the list that `begin` has just taken."""
    admit(chain.population, chain.lists, chain.kept, 0)
    return 0


@entry
def run(chain: Chain, moves: int) -> int:
    """Gives the moves that its work is worth."""
    work = 0
    while work < moves * tuning.WORK_PER_MOVE:
        chain.steps += 1
        if chain.operator == Operator.CROSSOVER:
            breed(chain.population, chain.lists, chain.trial)
        else:
            _anneal(chain)
        if chain.operator == Operator.RECREATE:
            work, chain.timing.work = work + chain.timing.work, 0
        else:
            work, chain.lists.work = work + chain.lists.work + tuning.WORK_PER_MOVE // 2, 0
    return work // tuning.WORK_PER_MOVE
