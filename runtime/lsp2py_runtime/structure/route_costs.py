"""Splitting a cost into what adds up along lists, and the rest."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from lsp2py_runtime.ir.addends import inner_addends
from lsp2py_runtime.ir.builder import Addend
from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.ir.terms import Term, only_decisions, reachable
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.structure.additive_costs import AdditiveCost, fitter_for
from lsp2py_runtime.structure.groups import CollectionFamily
from lsp2py_runtime.structure.patterns.placements import Placements

# Fitting these takes long, and they seldom add up along arcs.
_NOT_FITTED = frozenset({Op.FOLD, Op.GENERATE, Op.CALL})
# More addends of one list are written out place by place, and each fit would take long.
_MOST_FITTED_APART = 12


class RouteCosts:
    """A cost is the sum of `routes`, of `rest` and of a constant, to within `error`."""

    def __init__(self, cost: Term, problem: Problem, families: Sequence[CollectionFamily]) -> None:
        self.routes: dict[Term, list[AdditiveCost]] = defaultdict(list)
        self.rest: list[Addend] = []
        self._problem = problem
        self.error = 0.0
        terms = reachable([cost]) if Op.LIST in problem.decision_operators else []
        if not any(map(_may_be_arcs, terms)):
            self.rest.append((1, cost))
            return
        only = only_decisions(terms)
        by_route = defaultdict(list)
        addends, self.error = inner_addends(cost)
        for weight, addend in addends:
            route = only.get(addend)
            if route and route.op is Op.LIST and _can_fit(addend):
                by_route[route].append((weight, addend))
            else:
                self.rest.append((weight, addend))
        for route, addends in by_route.items():
            if not self._add(addends, route):
                are_few = len(addends) <= _MOST_FITTED_APART
                self.rest += [x for x in addends if not (are_few and self._add([x], route))]
        for family in families:
            if self.rest and self.routes.keys() >= set(family.members):
                self._add_visits(family)

    def _add_visits(self, family: CollectionFamily) -> None:
        """An addend about which list holds one element, such as a charge for leaving it out."""
        placements, rest = Placements(family), []
        visits = np.zeros((len(family.members), family.size))
        for weight, addend in self.rest:
            elements = placements.elements_of(addend)
            values = placements.by_owner(addend, *elements) if len(elements) == 1 else None
            if values is None or not np.isfinite(values).all():
                rest.append((weight, addend))
            else:
                visits[:, elements[0]] += weight * (values[:-1] - values[-1])
        if len(rest) < len(self.rest):
            self.rest, nothing = rest, np.zeros(family.size)
            for member, own in zip(family.members, visits, strict=True):
                self.routes[member].append(AdditiveCost(0.0, nothing, nothing, own, None, True))

    def _add(self, addends: Sequence[Addend], route: Term) -> bool:
        cost = fitter_for(self._problem, route.lengths[0].longest).fit(addends, route)
        if cost is None:
            return False
        if not cost.is_exact:
            # Arcs that are written out place by place end before the longest list does.
            terms = reachable(addend for _, addend in addends)
            if cost.arcs is None or any(term.op is Op.ARC_SUM for term in terms):
                return False
            self.error = math.inf
        self.routes[route].append(cost)
        return True


def _may_be_arcs(term: Term) -> bool:
    """A sum over arcs, or an item of a list of any length: its arcs may be written one by one."""
    is_item = term.op is Op.ITEM and term.operands[0].op is Op.LIST
    return term.op is Op.ARC_SUM or (is_item and term.operands[1].is_constant)


def _can_fit(addend: Term) -> bool:
    return _NOT_FITTED.isdisjoint(term.op for term in reachable([addend]))
