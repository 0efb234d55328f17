"""Machines that are stated pair by pair, as `a < b || b < a`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from functools import cache, partial
from itertools import combinations
from typing import TypeVar

from lsp2py_runtime.ir.builder import Builder
from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.ir.terms import Term
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.structure.scheduling.forms import Form, excess
from lsp2py_runtime.structure.scheduling.parts import Machine, MachineSlot

_Node = TypeVar("_Node")


def find_disjunctions(problem: Problem) -> list[Machine]:
    """A machine for each of some cliques, which together hold every pair."""
    rivals: dict[MachineSlot, dict[MachineSlot, Term]] = defaultdict(dict)
    reader = _PairReader(problem.loops.builder)
    for constraint in problem.constraints:
        if pair := reader.pair(constraint):
            rivals[pair[0]][pair[1]] = rivals[pair[1]][pair[0]] = constraint
    return [
        Machine([rivals[a][b] for a, b in combinations(clique, 2)], None, clique)
        for clique in cliques(rivals)
    ]


def cliques(edges: Mapping[_Node, Mapping[_Node, Hashable]]) -> Iterator[list[_Node]]:
    """Greedily, until each edge is in one. An edge is known by its label."""
    taken: set[Hashable] = set()
    for node, others in edges.items():
        for other, label in others.items():
            if label not in taken:
                clique = [node, other]
                for candidate in others:
                    if all(member in edges[candidate] for member in clique):
                        clique.append(candidate)
                taken.update(edges[a][b] for a, b in combinations(clique, 2))
                yield clique


def end_and_start(comparison: Term) -> tuple[Form, Term] | None:
    """If it says that a sum is at most a decision."""
    form = excess(comparison)
    if form is None or comparison.partial:
        return None
    starts = [term for term, weight in form.weights.items() if weight < 0]
    if len(starts) != 1 or starts[0].op is not Op.INT or form.weights.pop(starts[0]) != -1:
        return None
    return form, starts[0]


class _PairReader:
    """A task occurs in many pairs, so what concerns one task is worked out once."""

    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._is_forward = cache(partial(MachineSlot.is_forward, builder=builder))
        self._sum = cache(self._make_sum)

    def pair(self, constraint: Term) -> tuple[MachineSlot, MachineSlot] | None:
        if constraint.op is not Op.OR or len(constraint.operands) != 2:
            return None
        one, other = map(end_and_start, constraint.operands)
        if not one or not other:
            return None
        ends = [self._sum(tuple(end.weights.items()), end.constant) for end, _ in (one, other)]
        slots = MachineSlot(other[1], ends[0]), MachineSlot(one[1], ends[1])
        # A slot that ends before it starts could be clear of each of two others, and not in order.
        return slots if all(map(self._is_forward, slots)) and slots[0] != slots[1] else None

    def _make_sum(self, addends: tuple[tuple[Term, int], ...], constant: int) -> Term:
        in_order = dict(sorted(addends, key=lambda pair: pair[0].rank))
        return Form(in_order, constant).term(self._builder)
