"""Finding the part of a cost that adds up along lists: arcs, and the way to and from each end."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from lsp2py_runtime.analysis.builder import Addend
from lsp2py_runtime.analysis.loops import Loops
from lsp2py_runtime.analysis.tabulate import tabulated
from lsp2py_runtime.analysis.terms import Term, is_last_position, only_decisions, reachable
from lsp2py_runtime.model.bounds import Bounds
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.model.types import Number


@dataclass
class RouteCost:
    """What one list adds to the cost, relative to being empty."""

    # The weight of each TABLE of arc costs.
    arcs: dict[Term, Number] = field(default_factory=dict)
    # By the element that comes first, and by the one that comes last.
    first: NDArray[np.float64] | float = 0.0
    last: NDArray[np.float64] | float = 0.0
    # Whether a further cost depends on both ends at once, as the closing arc of a tour does.
    has_joint_ends: bool = False

    def add(self, other: RouteCost) -> None:
        for table, weight in other.arcs.items():
            self.arcs[table] = self.arcs.get(table, 0) + weight
        self.first, self.last = self.first + other.first, self.last + other.last
        self.has_joint_ends |= other.has_joint_ends


def addends_of(term: Term, weight: Number = 1) -> Iterator[Addend]:
    """The addends of a sum and of the sums inside it. Its constant is the weight of a 1."""
    pending = [(weight, term)]
    while pending:
        weight, term = pending.pop()
        if term.op is Op.LINEAR:
            weights = (weight * each for each in term.data.coefficients)
            pending += zip(weights, term.operands, strict=True)
            yield weight * term.data.constant, _ONE
        else:
            yield weight, term


_ONE = Term(Op.CONSTANT, (), 1, rank=-1, origin=0)
_ONE.bounds = Bounds(1, 1)


class RouteCosts:
    """A cost is the sum of `routes`, of `rest` and of a constant."""

    def __init__(self, cost: Term, loops: Loops) -> None:
        self.routes: dict[Term, RouteCost] = {}
        self.rest: list[Addend] = []
        self._loops = loops
        self._builder = loops.builder
        self._stand_ins: dict[int, tuple[Term, Term, Term]] = {}
        terms = reachable([cost])
        if not any(term.op is Op.ARC_SUM for term in terms):
            self.rest.append((1, cost))
            return
        only = only_decisions(terms)
        for weight, addend in addends_of(cost):
            route = only.get(addend)
            part = self._part(weight, addend, route) if route and route.op is Op.LIST else None
            if route and part:
                self.routes.setdefault(route, RouteCost()).add(part)
            elif addend.op is not Op.CONSTANT or addend.partial:
                self.rest.append((weight, addend))

    def _part(self, weight: Number, addend: Term, route: Term) -> RouteCost | None:
        steps = [step for step in reachable([addend]) if step.operands]
        if any(step.op in (Op.FOLD, Op.GENERATE, Op.CALL) for step in steps):
            return None
        size = route.lengths[0].longest
        if size not in self._stand_ins:
            count = self._builder.leaf(Op.PARAMETER, None, Bounds(1, size))
            count.free = frozenset([count])
            ends = self._builder.element_of(route), self._builder.element_of(route)
            self._stand_ins[size] = count, *ends
        count, first, last = self._stand_ins[size]

        when_empty = self._with(addend, steps, route, *map(self._builder.constant, (0, -1, -1)))
        part = RouteCost(first=-weight * when_empty.data if when_empty.is_constant else 0.0)
        when_used = self._with(addend, steps, route, count, first, last)
        for factor, term in addends_of(when_used, weight):
            if term.op is Op.ARC_SUM:
                part.add(RouteCost(arcs={term.operands[1]: factor}))
            elif term.free == {first, last} and route not in reachable([term]):
                part.has_joint_ends = True
            elif (numbers := tabulated(term, [last if last in term.free else first], size)) is None:
                return None
            elif last in term.free:
                part.add(RouteCost(last=factor * numbers.astype(np.float64)))
            else:
                part.add(RouteCost(first=factor * numbers.astype(np.float64)))
        is_known = when_empty.op is Op.CONSTANT or route.lengths[0].shortest > 0
        return part if is_known else None

    def _with(
        self, addend: Term, steps: list[Term], route: Term, count: Term, first: Term, last: Term
    ) -> Term:
        """The addend, given a list's count and its two ends."""
        values = {}
        for step in steps:
            if step.operands[0] is not route:
                continue
            if step.op is Op.COUNT or (step.op is Op.ARC_SUM and count.is_constant):
                values[step] = count
            elif step.op in (Op.AT, Op.ITEM):
                index = step.operands[1]
                if index.is_constant and index.data == 0:
                    values[step] = first
                elif is_last_position(index, route):
                    values[step] = last
        return self._loops.substitute(addend, steps, values)
