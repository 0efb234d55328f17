"""The recognition context: a problem, with the facts that several recognisers need."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from lsp2py_runtime.ir.addends import inner_addends
from lsp2py_runtime.ir.builder import Addend
from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.ir.terms import Term, only_decisions
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.structure.groups import Structures
from lsp2py_runtime.structure.patterns.positions import written_out
from lsp2py_runtime.structure.patterns.qap import Assignment

_MOST_PERMUTATIONS = 3


@dataclass(frozen=True)
class RecognitionContext:
    problem: Problem
    structures: Structures
    # The costs that count in this phase.
    costs: Sequence[Term]
    # Long loops call this. It may raise, to abandon the work.
    checkpoint: Callable[[], None] = field(default=lambda: None)

    @cached_property
    def operators(self) -> frozenset[Op]:
        return frozenset(self.problem.operators)

    @cached_property
    def only(self) -> dict[Term, Term | None]:
        """For each term that depends on a decision: that one, or None if there are several."""
        return only_decisions(self.problem.terms)

    @cached_property
    def addends(self) -> list[list[Addend]]:
        """For each cost, what it adds up, constants left out."""
        return [inner_addends(cost)[0] for cost in self.costs]

    @property
    def constraints(self) -> Sequence[Term]:
        """Those that no family or one-hot group accounts for."""
        return self.structures.other_constraints

    @cached_property
    def permutations(self) -> list[Term]:
        families = self.structures.families
        singles = [each.members[0] for each in families if each.is_closed and not each.members[1:]]
        return [each for each in singles if each.op is Op.LIST and each.lengths[0].longest > 2]

    @cached_property
    def written_out(self) -> list[Addend]:
        """The first cost's addends, with loops over a permutation's positions unrolled."""
        return written_out(self.addends[0]) if Op.FOLD in self.operators else self.addends[0]

    @cached_property
    def assignments(self) -> list[Assignment]:
        """The permutations on which the first cost is a quadratic assignment."""
        ops = [op for op in (Op.AT, Op.INDEX_OF) if op in self.operators or op is Op.AT]
        found = [
            Assignment(self.written_out, x, op)
            for x in self.permutations[:_MOST_PERMUTATIONS]
            for op in ops
        ]
        return [assignment for assignment in found if assignment.flows]
