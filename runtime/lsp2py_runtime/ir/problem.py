"""The problem that engines solve."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import attrgetter
from typing import Any, TypeVar

from lsp2py_runtime.ir.loops import Loops
from lsp2py_runtime.ir.rows import Rows, split_rows
from lsp2py_runtime.ir.terms import Term, reachable
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.model.types import Number

Analysis = TypeVar("Analysis")


@dataclass(frozen=True)
class Problem:
    """Give `decisions` values so that each constraint is 1, and the costs defined and lowest.

    Costs compare lexicographically. A maximised objective's cost is its negation.
    """

    decisions: Sequence[Term]
    # Reading these, or `terms`, makes the terms of `rows`. That takes long: see `without_rows`.
    constraints: Sequence[Term]
    costs: Sequence[Term]
    # Engines derive further terms through this, and through `loops.builder`.
    loops: Loops
    # The indices of the costs that were raised to a floor.
    floored: frozenset[int] = frozenset()
    # For each cost, a value that no feasible solution goes below. It may be left empty.
    lowest_costs: Sequence[Number] = ()
    # The graph's comparisons of small numbers, and what their operands were multiplied by.
    magnified: Mapping[int, float] = field(default_factory=dict)

    @cached_property
    def terms(self) -> list[Term]:
        """All that bears on a constraint or a cost, operands first."""
        return reachable([*self.constraints, *self.costs])

    @property
    def rows(self) -> Rows:
        """Some of the constraints of a large problem, as a matrix."""
        return split_rows(self.constraints)[1]

    @property
    def without_rows(self) -> Problem:
        """It has every operator of the problem but those of linear constraints on integers."""
        return self.analysis(_without_rows) if len(self.rows.nodes) else self

    @cached_property
    def operators(self) -> Counter[Op]:
        """How many terms have each, rows aside."""
        return Counter(map(attrgetter("op"), self.without_rows.terms))

    @property
    def term_count(self) -> int:
        """Roughly, if there are rows."""
        rows = len(self.rows.nodes)
        return max(len(self.without_rows.terms), bool(rows) * len(self.decisions)) + 2 * rows

    @cached_property
    def decision_operators(self) -> frozenset[Op]:
        return frozenset(map(attrgetter("op"), self.decisions))

    def terms_with(self, op: Op) -> list[Term]:
        """Rows aside."""
        return [x for x in self.without_rows.terms if x.op is op] if self.operators[op] else []

    def analysis(self, make: Callable[[Problem], Analysis]) -> Analysis:
        """`make(self)`, computed once, so that all engines share what is recognised."""
        if make not in self._analyses:
            self._analyses.setdefault(make, make(self))
        found: Analysis = self._analyses[make]
        return found

    @cached_property
    def _analyses(self) -> dict[object, Any]:
        return {}

    @property
    def is_plainly_inconsistent(self) -> bool:
        """Whether the bounds alone rule out every solution."""
        never_defined = any(cost.op is Op.CONSTANT and cost.partial for cost in self.costs)
        return never_defined or any(x.bounds.high < 1 for x in self.without_rows.constraints)


def _without_rows(problem: Problem) -> Problem:
    return replace(problem, constraints=split_rows(problem.constraints)[0])
