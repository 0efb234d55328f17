"""Which engine gets the cores under `auto`. It is told the time, and reads no clock.

An engine without cores is paused and keeps its state, so cores can move back and forth cheaply.
"""

from __future__ import annotations

import math
from collections import deque
from enum import Enum, auto
from typing import NamedTuple

from lsp2py_runtime.engines.portfolio.incumbent import OpenCost, relative_gap

# The policy's unit of time is a *trial*: a share of the time limit, clamped to these seconds.
TRIAL_SHARE = 0.1
SHORTEST_TRIAL = 1.5
LONGEST_TRIAL = 30.0
# Within the first gap, more local search has next to nothing to gain. Within the second, the exact
# engine's bound may yet become a proof, and it counts as progress when it rises.
NEGLIGIBLE_GAP = 0.003
SMALL_GAP = 0.03

# The following are in trials. What happened within this long counts as progress.
RECENT = 0.5
# The exact engine may take this long to say anything.
LOADING = 2.0
# The bound is closing if its recent pace would take it to the solution within this long.
CLOSING = 2.0
# Local search is stuck if it gains nothing for this long. Each return of the exact engine doubles
# both this wait and the time that the engine is then given.
STUCK = 2.0
# A search that is made for the model gains nothing while it is hot, and then more than the other.
SPECIALISED_STUCK = 4.0
# A second thread adds little to a general search, so the exact engine may gain nothing this long.
GENERAL_PATIENCE = 3.0
# On one core, the engines' first turns last this long, and each round is longer by the factor.
FIRST_TURN = 0.4
TURN_GROWTH = 1.4


class Share(Enum):
    BOTH = auto()
    LOCAL = auto()
    CPSAT = auto()


class _BoundSample(NamedTuple):
    seconds: float
    bound: float


class Sharing:
    """The policy for one phase of a solve. Times count from the phase's start."""

    def __init__(
        self,
        limit: float | None,
        first: Share,
        *,
        has_one_core: bool = False,
        suits_cpsat: bool = False,
    ) -> None:
        """Only on a model that suits it may the exact engine take all cores."""
        self._suits_cpsat = suits_cpsat
        self._patience, self._stuck = GENERAL_PATIENCE, STUCK
        self._limit = math.inf if limit is None else limit
        self._trial = min(max(TRIAL_SHARE * self._limit, SHORTEST_TRIAL), LONGEST_TRIAL)
        self._share = first
        self._changed = 0.0
        self._returns = 0
        self._local_gain = self._cpsat_gain = -math.inf
        self._local_ready = self._cpsat_ready = math.inf
        self._open_rank = -1
        self._bound_history: deque[_BoundSample] = deque()
        self._cpsat_bounds: dict[int, _BoundSample] = {}
        self._has_one_core = has_one_core
        self._turn, self._turn_began = Share.CPSAT, 0.0
        self._turn_length = FIRST_TURN * (SHORTEST_TRIAL if limit is None else self._trial)

    def local_specialised(self) -> None:
        self._patience, self._stuck = 1.0, SPECIALISED_STUCK

    def local_gained(self, now: float) -> None:
        self._local_gain = now

    def cpsat_gained(self, now: float) -> None:
        self._cpsat_gain = now

    def cpsat_bounded(self, now: float, rank: int, bound: float) -> None:
        self._cpsat_bounds[rank] = _BoundSample(now, bound)

    def local_reported(self, now: float) -> None:
        self._local_ready = min(self._local_ready, now)

    def cpsat_reported(self, now: float) -> None:
        self._cpsat_ready = min(self._cpsat_ready, now)

    def decide(self, now: float, cost: OpenCost | None) -> Share:
        """`cost` is the first one that is not proved, or None without a feasible solution."""
        if cost is not None:
            self._follow_bound(now, cost)
        if (share := self._wanted(now, cost)) is not self._share:
            self._returns += self._share is Share.LOCAL
            self._share, self._changed, self._turn_began = share, now, now
        return self._whose_turn(now) if self.is_taking_turns else share

    @property
    def is_taking_turns(self) -> bool:
        return self._has_one_core and self._share is Share.BOTH

    def _whose_turn(self, now: float) -> Share:
        """An engine cannot pause while it sets up, so its first turn counts from its first word."""
        is_cpsats = self._turn is Share.CPSAT
        ready = self._cpsat_ready if is_cpsats else self._local_ready
        ready = min(ready, self._turn_began + LOADING * self._trial)
        if now - max(self._turn_began, ready) >= self._turn_length:
            self._turn, self._turn_began = Share.LOCAL if is_cpsats else Share.CPSAT, now
            self._turn_length *= 1 if is_cpsats else TURN_GROWTH
        return self._turn

    def _wanted(self, now: float, cost: OpenCost | None) -> Share:
        if self._share is Share.LOCAL:
            is_stuck = self._trials_since(now, self._local_gain) > self._stuck * 2.0**self._returns
            return Share.BOTH if is_stuck and self._limit - now > self._trial else Share.LOCAL
        # With no limit only a proof ends the search, and with no solution nothing can be compared.
        if self._limit == math.inf or cost is None:
            return Share.BOTH
        if self._share is Share.CPSAT:
            return Share.CPSAT if self._trials_since(now, self._cpsat_gain) < 1 else Share.BOTH
        if self._is_cpsat_running_away(now):
            return Share.CPSAT
        return Share.LOCAL if self._is_cpsat_spent(now, cost) else Share.BOTH

    def _trials_since(self, now: float, *moments: float) -> float:
        """Since the latest of the moments, or since the shares last changed."""
        return (now - max((self._changed, *moments))) / self._trial

    def _is_recent(self, now: float, moment: float) -> bool:
        return now - moment <= RECENT * self._trial

    def _is_cpsat_running_away(self, now: float) -> bool:
        is_local_stuck = self._trials_since(now, self._local_gain, self._local_ready) > STUCK
        return self._suits_cpsat and is_local_stuck and self._is_recent(now, self._cpsat_gain)

    def _is_cpsat_spent(self, now: float, cost: OpenCost) -> bool:
        """The longer it has gained, the longer it may then go without a gain."""
        if self._cpsat_gain >= self._local_gain or self._is_proof_near(cost):
            return False
        own = self._cpsat_bounds.get(cost.rank)
        is_close = own and cost.is_last and relative_gap(cost.value, own.bound) <= SMALL_GAP
        if own and is_close and self._trials_since(now, own.seconds) < STUCK:
            return False
        ready = min(self._cpsat_ready, self._changed + LOADING * self._trial)
        gaining = (self._cpsat_gain - self._changed) / self._trial
        patience = max(self._patience * 2.0**self._returns, gaining)
        if not self._is_recent(now, self._local_gain):
            # Another core would not help local search much either.
            patience *= STUCK
        return self._trials_since(now, self._cpsat_gain, ready - RECENT * self._trial) > patience

    def _follow_bound(self, now: float, cost: OpenCost) -> None:
        """Keep the recent bounds, and the one that held before them."""
        bound_history = self._bound_history
        if cost.rank != self._open_rank:
            self._open_rank = cost.rank
            bound_history.clear()
        if not bound_history or cost.bound != bound_history[-1].bound:
            bound_history.append(_BoundSample(now, cost.bound))
        while len(bound_history) > 1 and not self._is_recent(now, bound_history[1].seconds):
            bound_history.popleft()

    def _is_proof_near(self, cost: OpenCost) -> bool:
        rise = cost.bound - self._bound_history[0].bound
        is_closing = rise * CLOSING / RECENT >= cost.value - cost.bound
        is_slight = relative_gap(cost.value, cost.bound) <= NEGLIGIBLE_GAP
        # A negligible gap on an earlier cost is not enough: the later costs may still improve a
        # lot.
        return is_closing or (is_slight and cost.is_last)
