"""Sharing a thread's time among its methods, by adaptive pursuit of the one that last gained."""

from __future__ import annotations

from collections.abc import Sequence

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.control.method import Method
from lsp2py_runtime.engines.local.searcher import Rank


class MethodBandit:
    def __init__(self, methods: Sequence[Method]) -> None:
        # From 0 to 1. Ties go to the method that came first.
        self._credits = dict.fromkeys(methods, 0.5)

    @property
    def ranking(self) -> list[Method]:
        """The methods that can go on, the leader first."""
        able = [method for method in self._credits if not method.is_spent]
        return sorted(able, key=lambda x: (not x.is_preferred, -self._credits[x], not x.is_trusted))

    @property
    def is_contested(self) -> bool:
        ranking = self.ranking
        return len(ranking) > 1 and not ranking[0].is_trusted

    def shares(self, is_last: bool) -> dict[Method, float]:
        """Each method's turn in a cycle. Those of the last cycle add up to 1."""
        leader, *others = self.ranking
        if not is_last:
            follower = tuning.FOLLOWER_SHARE if self.is_contested else tuning.LAGGARD_SHARE
            return {leader: 1.0} | dict.fromkeys(others, follower)
        if not self.is_contested:
            return {leader: 1.0}
        return {leader: 1 - tuning.RUNNER_UP_SHARE, others[0]: tuning.RUNNER_UP_SHARE}

    def pay(self, method: Method, first: Rank, before: Rank, after: Rank) -> None:
        """Its turn went from `before` to `after`, in a cycle that began at `first`.

        A method that improves much on what the others have left has outdone them.
        """
        reward = min(_share_of_gain(first, before, after) / tuning.DECISIVE_GAIN, 1.0)
        for each in self._credits:
            self._credits[each] += (
                tuning.CREDIT_RATE * reward * ((each is method) - self._credits[each])
            )
        if not reward:
            self._credits[method] *= tuning.CREDIT_KEPT_WITHOUT_GAIN


def _share_of_gain(first: Rank, before: Rank, after: Rank) -> float:
    """Measured on the violations, or else on the first cost that has fallen."""
    if not after < before:
        return 0.0
    levels = zip(*((rank[0], *rank[1]) for rank in (first, before, after)), strict=False)
    for at_first, old, new in levels:
        if new < old:
            return 1.0 if old >= at_first else (old - new) / (at_first - new)
        if at_first != old:
            break
    return 1.0
