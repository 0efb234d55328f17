"""Which neighbourhood goes next, and how large it is."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

# What an arm has gained and spent fades by this factor each time that it is tried.
_MEMORY = 0.75
# An arm that gains nothing gets this share of the time of the one that gains fastest.
_EXPLORATION = 0.12
# Sizes change by the first factor at first, and never by less than the second.
_FIRST_STEP = 1.8
_LEAST_STEP = 1.12
# An arm is dropped when so many of its problems in a row could not be encoded.
_MOST_FAILURES = 5


@dataclass
class Arm:
    name: str
    size: float
    largest: int
    # Whether its parts are about as hard as those of other plain arms of their size.
    is_plain: bool = False
    has_shrunk: bool = False
    tries: int = 0
    failures: int = 0
    reward: float = 0.0
    effort: float = 0.0
    weight: float = 0.0
    step: float = _FIRST_STEP
    was_growing: bool = True

    def resize(self, *, is_growing: bool) -> None:
        """The steps shrink as the size swings around the one that is solved half of the time."""
        if is_growing != self.was_growing:
            self.step = max(self.step**0.7, _LEAST_STEP)
        self.was_growing = is_growing
        self.has_shrunk |= not is_growing
        self.size = min(max(self.size * self.step ** (1 if is_growing else -1), 2), self.largest)


class Bandit:
    """Arms share the time in proportion to what they have lately gained in theirs."""

    def __init__(self, arms: Sequence[Arm], random: Random) -> None:
        self.arms, self._random = list(arms), random
        self._usual_gain = 0.0

    def choose(self, arms: Sequence[Arm]) -> Arm:
        arm = next((each for each in arms if not each.tries), None) or self._drawn(arms)
        arm.tries += 1
        return arm

    def _drawn(self, arms: Sequence[Arm]) -> Arm:
        rates = [arm.reward / arm.effort if arm.effort else 0.0 for arm in arms]
        floor = _EXPLORATION * max(rates) or 1.0
        chances = [
            (rate + floor) * (arm.weight / arm.effort if arm.effort else 1.0)
            for arm, rate in zip(arms, rates, strict=True)
        ]
        return self._random.choices(arms, chances)[0]

    def pay(self, arm: Arm, gain: float, effort: float) -> None:
        """Gains shrink by orders of magnitude during a search, so each is set against the last."""
        reward = 0.0
        if gain > 0:
            self._usual_gain = math.sqrt(gain * (self._usual_gain or gain))
            reward = min(gain / self._usual_gain, 3.0)
        arm.failures = 0
        arm.reward = _MEMORY * arm.reward + reward
        arm.effort = _MEMORY * arm.effort + effort
        arm.weight = _MEMORY * arm.weight + 1

    def resize(self, arm: Arm, *, is_growing: bool) -> None:
        """Until they meet a size that is too large, like arms grow together."""
        for other in self.arms if is_growing and arm.is_plain else ():
            if other.is_plain and not other.has_shrunk and other.largest == arm.largest:
                other.size = max(
                    other.size, min(arm.size * (1 if other.tries else _FIRST_STEP), arm.largest)
                )
        arm.resize(is_growing=is_growing)

    def fail(self, arm: Arm) -> None:
        arm.failures += 1
        arm.size = max(arm.size / 2, 2)
        if arm.failures >= _MOST_FAILURES:
            self.arms = [each for each in self.arms if each is not arm]
