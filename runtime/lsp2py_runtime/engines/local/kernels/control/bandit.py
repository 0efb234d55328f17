"""Adaptive operator selection: a roulette wheel weighted by accepted moves per unit of work."""

from __future__ import annotations

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.kernels.rng import random_below, random_fraction
from lsp2py_runtime.engines.local.state import Arm, Search


@kernel
def draw_arm(search: Search) -> Arm:
    return search.arms[search.roulette[random_below(search.rng, len(search.roulette))]]


@kernel
def _share(arm: Arm, mean_yield: float, mean_work: float) -> float:
    """Of the draws. A very slow move gets fewer, or it would take most of the time."""
    boost = (arm.accepted + 1) / (arm.work * mean_yield + 1)
    share = arm.prior * min(max(boost, tuning.LEAST_ARM_BOOST), tuning.MOST_ARM_BOOST)
    affordable = tuning.SLOW_MOVE_FACTOR * mean_work * arm.draws
    return share * affordable / arm.work if 0 < affordable < arm.work else share


@kernel
def fill_roulette(search: Search) -> None:
    arms, roulette = search.arms, search.roulette
    accepted = work = draws = total = 0.0
    for index in range(len(arms)):
        accepted += arms[index].accepted
        work += arms[index].work
        draws += arms[index].draws
    mean_yield, mean_work = accepted / max(work, 1.0), work / max(draws, 1.0)
    for index in range(len(arms)):
        total += _share(arms[index], mean_yield, mean_work)
    # Slots are rounded at random, so that an arm which has earned less than one is still explored.
    dealt, earned = 0, random_fraction(search.rng)
    for index in range(len(arms)):
        arm = arms[index]
        earned += len(roulette) * _share(arm, mean_yield, mean_work) / total
        while dealt < len(roulette) and (dealt + 1 <= earned or index == len(arms) - 1):
            roulette[dealt] = index
            dealt += 1
        arm.accepted, arm.work, arm.draws = 0.9 * arm.accepted, 0.9 * arm.work, 0.9 * arm.draws
