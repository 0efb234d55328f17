"""A family of lists as a fleet of vehicles: what routes cost, and what they can hold."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from lsp2py_runtime.ir.batch_evaluator import Numbers
from lsp2py_runtime.ir.builder import Addend
from lsp2py_runtime.ir.terms import Term
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.structure.additive_costs import fitter_for
from lsp2py_runtime.structure.groups import CollectionFamily
from lsp2py_runtime.structure.patterns.context import RecognitionContext
from lsp2py_runtime.structure.patterns.list_limits import ListLimits, Load
from lsp2py_runtime.structure.patterns.loads import Loads
from lsp2py_runtime.structure.patterns.placement_rules import PlacementRules
from lsp2py_runtime.structure.patterns.placements import Placements
from lsp2py_runtime.structure.patterns.timelines import Timeline

# Tables with an entry for each route and element are not made beyond this size.
_MOST_ENTRIES = 20_000_000


@dataclass
class Prices:
    """One cost. Each array has a row for each route; `visits` has one more, for being left out."""

    first: Numbers
    last: Numbers
    visits: Numbers
    # For each route, its matrices.
    arcs: dict[int, list[Numbers]] = field(default_factory=lambda: defaultdict(list))
    is_exact: bool = True

    @property
    def counts_routes(self) -> bool:
        return bool(self.first.any() or self.last.any())


class Routing:
    def __init__(self, context: RecognitionContext, family: CollectionFamily) -> None:
        self.family = family
        self._context = context
        self._number_of = {member: number for number, member in enumerate(family.members)}
        self._fitter = fitter_for(context.problem, family.size)
        self._placements = Placements(family)
        self.loads = Loads(len(family.members))
        self.timelines: list[dict[Term, Timeline]] = [{} for _ in family.members]
        # A row for each route, and one for being left out.
        self.is_forbidden = np.zeros((len(family.members) + 1, family.size), bool)
        self.is_forbidden[-1] = family.is_closed
        # Elements that share a route, in this order.
        self.pairs: list[tuple[int, int]] = []
        # The costs up to the first that has arcs, which is the focus. Those that can be 0 and
        # were turned into limits are left out.
        self.prices: list[Prices] = []
        self.focus = -1
        self.has_other_costs = self.has_other_constraints = False

    def read_costs(self) -> bool:
        """Gives whether any cost has arcs."""
        for index, addends in enumerate(self._context.addends):
            is_last = index == len(self._context.addends) - 1
            if not is_last and self._read_as_limits(addends):
                continue
            self.prices.append(prices := self._prices(addends))
            self.has_other_costs |= not prices.is_exact
            if prices.arcs:
                self.focus = index
                return True
        return False

    def _route_of(self, term: Term) -> Term | None:
        route = self._context.only.get(term)
        return route if route in self._number_of else None

    def _prices(self, addends: Sequence[Addend]) -> Prices:
        shape = len(self._number_of), self.family.size
        prices = Prices(np.zeros(shape), np.zeros(shape), np.zeros(self.is_forbidden.shape))
        by_route = defaultdict(list)
        for weight, term in addends:
            self._context.checkpoint()
            elements = self._placements.elements_of(term)
            values = self._placements.by_owner(term, *elements) if len(elements) == 1 else None
            if values is not None and np.isfinite(values).all():
                prices.visits[:, elements[0]] += weight * values
            elif route := self._route_of(term):
                by_route[route].append((weight, term))
            else:
                prices.is_exact = False
        for route, parts in by_route.items():
            if not self._add_additive_cost(prices, parts, route):
                are_added = [self._add_additive_cost(prices, [part], route) for part in parts]
                prices.is_exact &= all(are_added)
        return prices

    def _add_additive_cost(self, prices: Prices, addends: Sequence[Addend], route: Term) -> bool:
        if (additive_cost := self._fitter.fit(addends, route)) is None:
            return False
        number = self._number_of[route]
        prices.first[number] += additive_cost.first
        prices.last[number] += additive_cost.last
        prices.visits[number] += additive_cost.visits
        prices.is_exact &= additive_cost.is_exact
        if additive_cost.arcs is not None:
            prices.arcs[number].append(additive_cost.arcs)
        return True

    def _read_as_limits(self, addends: Sequence[Addend]) -> bool:
        """Treat lateness or excess load in an earlier cost as a constraint."""
        if not all(weight > 0 and term.bounds.low >= 0 for weight, term in addends):
            return False
        are_read = [self._read_limit(term, 0) for _, term in addends]
        self.has_other_costs |= any(are_read) and not all(are_read)
        return any(are_read)

    def _read_limit(self, term: Term, wanted: int) -> bool:
        if (route := self._route_of(term)) is None:
            return False
        number = self._number_of[route]
        limit = self._context.problem.analysis(ListLimits).read(term, wanted, route)
        if isinstance(limit, Load):
            return self.loads.add(number, *limit)
        if limit is not None:
            known = self.timelines[number].get(limit.subject, limit.timeline)
            self.timelines[number][limit.subject] = limit.timeline.within(known)
        return limit is not None

    def read_constraints(self) -> None:
        context = self._context
        rules = PlacementRules(self.family, context.constraints, context.checkpoint)
        self.is_forbidden |= rules.is_banned
        self.pairs = rules.pairs
        for constraint in context.constraints:
            context.checkpoint()
            if constraint not in rules.explained and not self._read_limit(constraint, 1):
                self.has_other_constraints = True


def find_routing(context: RecognitionContext) -> Routing | None:
    families = [each for each in context.structures.families if each.members[0].op is Op.LIST]
    if not families:
        return None
    family = max(families, key=lambda each: (each.size, len(each.members)))
    # Moves within one of several like lists would do little.
    is_one_of_many = (
        not family.members[1:] and [each.size for each in families].count(family.size) > 1
    )
    if is_one_of_many or family.size * len(family.members) > _MOST_ENTRIES:
        return None
    # Written out place by place, a permutation's cost is for `qap.py`.
    has_arcs = (
        {Op.ARC_SUM, Op.FOLD}
        if family.members[0].lengths[0].shortest
        else {Op.ARC_SUM, Op.FOLD, Op.ITEM}
    )
    if context.operators.isdisjoint(has_arcs):
        return None
    routing = Routing(context, family)
    if not routing.read_costs():
        return None
    routing.read_constraints()
    return routing
