"""The tables of ruin and recreate; see `recreate_state.py`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.compile.collections import CollectionTables
from lsp2py_runtime.engines.local.compile.memory import Packer
from lsp2py_runtime.engines.local.compile.prices import ArcTables
from lsp2py_runtime.engines.local.compile.rooms import shares_memory
from lsp2py_runtime.engines.local.jit.records import Int32, Vector, dtype_of
from lsp2py_runtime.engines.local.recreate_state import (
    Care,
    Clock,
    Fleet,
    Insertion,
    Leg,
    Loose,
    Partner,
    Recreation,
    Route,
    RouteLimit,
    Window,
    Yield,
)
from lsp2py_runtime.engines.local.state import NONE
from lsp2py_runtime.ir.addends import inner_addends
from lsp2py_runtime.ir.batch_evaluator import BatchEvaluator, NotEvaluable, Numbers
from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.ir.terms import Term
from lsp2py_runtime.model.ops import DECISIONS, NUMBER_DECISIONS, Op
from lsp2py_runtime.structure.groups import CollectionFamily
from lsp2py_runtime.structure.patterns.list_limits import ListLimits, Load, TimeLimit
from lsp2py_runtime.structure.patterns.placement_rules import PlacementRules
from lsp2py_runtime.structure.tied_decisions import capacity_for_amounts, find_ties

# Smaller fleets are searched well enough without; larger ones would need too much memory.
_FEWEST_ELEMENTS = 4
_MOST_PLACES = 10_000_000
_MOST_LIMITS_OF_A_ROUTE = 8
# Limits that are read, beyond that many for each collection. Some models state a great many.
_MOST_READINGS = 2 * _MOST_LIMITS_OF_A_ROUTE
# A step takes out no more than this many elements besides those of one family.
_MORE_LOOSE = 256


class TiedLoad(NamedTuple):
    """A limit on the sum of the amounts that are tied to a collection's elements."""

    capacity: float


Limit = Load | TiedLoad | TimeLimit


class _Source(NamedTuple):
    """Where a limit is stated: in a constraint, or else as an addend of a goal."""

    constraint: int
    goal: int = NONE
    coefficient: float = 0.0


class _StepTable(NamedTuple):
    # The offsets of a timeline's steps and of their transpose; the least step into each element.
    out: int = NONE
    into: int = NONE
    least: Numbers | float = 0.0


class RecreationTables:
    def __init__(
        self,
        problem: Problem,
        tables: CollectionTables,
        shared: Mapping[str, Vector[Any]],
        arcs: ArcTables,
        rules: Mapping[CollectionFamily, PlacementRules],
        is_budgeted: bool,
    ) -> None:
        """A model whose evaluations are on a budget can spare none for partial solutions."""
        self._problem, self._tables, self._arcs, self._rules = problem, tables, arcs, rules
        self._families, self._collections = shared["families"].array, shared["collections"].array
        self._routes = Vector.zeros(Route, len(self._collections))
        routes = self._routes.array
        routes["arcs_out"], routes["arcs_in"] = self._collections["arc_costs"], arcs.arcs_in
        routes["end_costs"] = self._collections["end_costs"]
        routes["columns"] = self._families["columns"][self._collections["family"]]
        routes["opening_goal"] = routes["late_element"] = NONE
        self._numbers, self._sort_keys = Packer(np.float64), Packer(np.float64)
        self._windows, self._partners = Packer(dtype_of(Window)), Packer(dtype_of(Partner))
        self._ties = Packer(np.int32)
        # For each collection, the first decision that is tied to each element.
        self._amounts: dict[Term, dict[int, Term]] = {}
        self._limits: list[dict[str, Any]] = []
        self._step_tables: dict[int, _StepTable] = {}
        self._legs = self._clocks = 0
        self._least_opening_cost = 0.0
        groups = () if is_budgeted else filter(self._is_worth_it, self._groups())
        self._fleets = list(map(self._fleet, groups))
        self._members = {
            member: fleet
            for fleet in self._fleets
            for family in tables.families[fleet["first_family"] : fleet["end_family"]]
            for member in family.members
        }
        tied = self._add_ties(shared["variables"].array["group"]) if self._members else set()
        self._share = self._share_out(len(shared["integers"]) + len(shared["floats"]) - len(tied))

    def _groups(self) -> Iterator[list[int]]:
        """A closed family is a fleet by itself. Open peers make one together."""
        rows = self._families

        def kind(index: int) -> object:
            peers = rows["first_peer"][index], self._arcs.is_priced.get(index)
            return index if rows["is_closed"][index] else peers

        return (list(indices) for _, indices in groupby(range(len(rows)), kind))

    def _is_worth_it(self, indices: list[int]) -> bool:
        rows, first = self._families[indices], self._tables.families[indices[0]].members[0]
        size, members = int(rows["size"][0]), int(rows["member_count"].sum())
        if size < _FEWEST_ELEMENTS or size * members > _MOST_PLACES:
            return False
        if any(shares_memory(self._tables.families[index]) for index in indices):
            return False
        # With one collection, only arcs can tell a good insertion from any other.
        has_arcs = indices[0] in self._arcs.is_priced
        return has_arcs or members > 1 or (first.op is Op.LIST and not rows["is_closed"][0])

    def _fleet(self, indices: list[int]) -> dict[str, Any]:
        first, last = self._families[indices[0]], self._families[indices[-1]]
        routes = slice(first["first_member"], last["first_member"] + last["member_count"])
        family = self._tables.families[indices[0]]
        for owner in range(routes.start, routes.stop):
            self._routes.array["first_leg"][owner] = self._legs
            self._legs += family.size + 1
        return {
            "first_family": indices[0],
            "end_family": indices[-1] + 1,
            "first_route": routes.start,
            "end_route": routes.stop,
            "size": family.size,
            "is_closed": family.is_closed,
            "is_shared": len(indices) > 1,
            "is_permutation": family.members[0].lengths[0].shortest > 0,
            "has_bans": (self._collections["bans"][routes] != NONE).any(),
            "is_priced": self._arcs.is_priced.get(indices[0], False),
            "short_arc": self._arcs.short_arcs.get(indices[0], 1.0),
            "partners": self._add_partners(family),
            "first_order": 0,
            "order_count": 0,
        }

    def _add_partners(self, family: CollectionFamily) -> int:
        if family not in self._rules or not self._rules[family].pairs:
            return NONE
        earlier, later = np.array(self._rules[family].pairs).T
        partners = np.zeros(family.size, dtype_of(Partner))
        partners["element"] = NONE
        partners["element"][earlier], partners["element"][later] = later, earlier
        partners["is_earlier"][later] = True
        return self._partners.add(partners)

    def _add_ties(self, groups: Any) -> set[Term]:
        """Gives the decisions that are tied."""
        tied = set()
        for collection, by_element in find_ties(self._problem.terms).items():
            if collection in self._members and any(by_element.values()):
                count = max(map(len, by_element.values()))
                rows = np.full((count, collection.lengths[0].longest), NONE)
                for element, decisions in by_element.items():
                    for row, decision in enumerate(decisions):
                        if groups[decision.data] == NONE and decision.bounds.is_finite:
                            rows[row, element] = decision.data
                            tied.add(decision)
                self._amounts[collection] = {e: x[0] for e, x in by_element.items() if x}
                route = self._routes.array[self._tables.index_of[collection]]
                route["tie_count"], route["first_tie"] = count, self._ties.add(rows)
        return tied

    def _share_out(self, free_numbers: int) -> float:
        """Gives the work of ruin and recreate, for each unit of that of the other moves."""
        shares = []
        for fleet in self._fleets:
            # Where no insertion can be tried, a hint may mislead unchecked.
            has_arcs = fleet["first_family"] in self._arcs.is_priced and not fleet["is_permutation"]
            is_optional = not (fleet["is_closed"] or fleet["is_shared"])
            share = tuning.SELECTIVE_REBUILD_SHARE if is_optional else tuning.HINTED_REBUILD_SHARE
            share = share if has_arcs else tuning.BLIND_REBUILD_SHARE
            share = tuning.PRICED_REBUILD_SHARE if fleet["is_priced"] else share
            shares.append(share * fleet["size"])
        for fleet, total in zip(self._fleets, np.cumsum(shares), strict=True):
            fleet["cumulative_share"] = total / np.cumsum(shares)[-1]
        others = sum(self._families["size"]) - sum(
            x["size"] * (x["end_family"] - x["first_family"] - 1) for x in self._fleets
        )
        # Numbers are quick to move, and most of a great many belong to elements that are elsewhere.
        numbers = min(free_numbers, 2 * abs(free_numbers) ** 0.5)
        share = sum(shares) / max(others + max(numbers, 0), 1)
        return float(share / (1 - share))

    def pairing_constraints(self) -> list[Term]:
        rebuilt = (x for family, x in self._rules.items() if family.members[0] in self._members)
        return [constraint for rules in rebuilt for constraint in rules.pairing]

    def read_limits(
        self, constraints: Mapping[Term, int], cost_count: int, checkpoint: Callable[[], None]
    ) -> None:
        """`constraints` gives the index of each in the network."""
        found: dict[Term, list[tuple[Limit, _Source]]] = defaultdict(list)
        readings: dict[Term, int] = defaultdict(int)
        reader = self._problem.analysis(ListLimits)
        decisions = _few_decisions(self._problem.terms) if self._members else {}
        for term, source in self._candidates(constraints, cost_count) if decisions else ():
            collection, departure = self._subjects(decisions.get(term, ()))
            if collection is None and (load := self._tied_load(term, decisions)):
                found[load[0]].append((load[1], source))
            if collection is None or self._is_opening(term, collection, source, cost_count):
                continue
            readings[collection] += 1
            if readings[collection] <= _MOST_READINGS:
                checkpoint()
                limit = reader.read(term, int(source.goal == NONE), collection, departure)
                if limit is not None and _can_be_met(limit):
                    found[collection].append((limit, source))
        for collection, limits in found.items():
            self._add_limits(collection, limits)
        for fleet in self._fleets:
            member = self._tables.families[fleet["first_family"]].members[0]
            self._add_orders(fleet, [limit for limit, _ in found.get(member, ())])
            self._least_opening_cost += self._opening_cost_of_loads(fleet)

    def _opening_cost_of_loads(self, fleet: dict[str, Any]) -> float:
        """What the fewest collections cost that could hold all, by their first loads."""
        routes = self._routes.array[fleet["first_route"] : fleet["end_route"]]
        if not fleet["is_closed"] or (routes["first_load"] == routes["first_timeline"]).any():
            return 0.0
        loads = [self._limits[index] for index in routes["first_load"]]
        weights, capacity = loads[0]["weights"], max(x["capacity"] for x in loads)
        if weights == NONE or capacity <= 0 or any(x["weights"] != weights for x in loads):
            return 0.0
        total = self._numbers.vector().array[weights : weights + fleet["size"]].sum()
        return float(np.ceil(total / capacity - 1e-9) * routes["opening_cost"].min())

    def _candidates(
        self, constraints: Mapping[Term, int], cost_count: int
    ) -> Iterator[tuple[Term, _Source]]:
        """Constraints, and the addends of costs that may be an excess over a limit."""
        placing = set().union(*(rules.explained for rules in self._rules.values()))
        for constraint, index in constraints.items():
            if constraint not in placing:
                yield constraint, _Source(index)
        for goal, cost in enumerate(self._problem.costs[:cost_count]):
            for weight, addend in inner_addends(cost)[0]:
                if weight > 0 and addend.bounds.low == 0:
                    yield addend, _Source(NONE, goal, weight)

    def _tied_load(
        self, constraint: Term, decisions: Mapping[Term, Sequence[Term]]
    ) -> tuple[Term, TiedLoad] | None:
        collections = [x for x in decisions.get(constraint, ()) if x in self._members]
        if len(collections) != 1 or collections[0] not in self._amounts:
            return None
        capacity = capacity_for_amounts(constraint, collections[0], self._amounts[collections[0]])
        return None if capacity is None else (collections[0], TiedLoad(capacity))

    def _subjects(self, decisions: Sequence[Term]) -> tuple[Term | None, Term | None]:
        """The one collection among some decisions, and the one number if there is any."""
        numbers = [x for x in decisions if x.op in NUMBER_DECISIONS and x.bounds.is_finite]
        collections = [x for x in decisions if x in self._members]
        if len(collections) != 1 or len(numbers) + 1 != len(decisions) or numbers[1:]:
            return None, None
        return collections[0], numbers[0] if numbers else None

    def _is_opening(self, term: Term, collection: Term, source: _Source, cost_count: int) -> bool:
        """Note an addend that only asks whether the collection is used, unless arcs price it."""
        is_priced = source.goal == cost_count - 1 and self._members[collection]["is_priced"]
        counts = [x for x in term.operands if x.op is Op.COUNT and x.operands[0] is collection]
        if source.goal == NONE or is_priced or not counts:
            return False
        try:
            costs = BatchEvaluator({counts[0]: np.arange(3.0)}).value(term)
        except NotEvaluable:
            return False
        route = self._routes.array[self._tables.index_of[collection]]
        if is_opening := np.shape(costs) == (3,) and costs[0] < costs[1] == costs[2]:
            route["opening_goal"] = source.goal
            route["opening_cost"] = source.coefficient * (costs[1] - costs[0])
        return bool(is_opening)

    def _add_limits(self, collection: Term, limits: Sequence[tuple[Limit, _Source]]) -> None:
        """Limits on one timeline are merged, and priced like the first of them."""
        route = self._routes.array[self._tables.index_of[collection]]
        route["first_load"] = len(self._limits)
        timelines: dict[Term, tuple[TimeLimit, _Source]] = {}
        for limit, source in limits[:_MOST_LIMITS_OF_A_ROUTE]:
            if isinstance(limit, TiedLoad):
                self._add_limit(source, weights=NONE, capacity=limit.capacity)
            elif isinstance(limit, Load):
                weights = self._numbers.share(limit.weights.tobytes(), limit.weights)
                self._add_limit(
                    source, weights=weights, capacity=limit.capacity, room=limit.capacity
                )
            else:
                known, first_source = timelines.get(limit.subject, (limit, source))
                merged = known._replace(timeline=known.timeline.within(limit.timeline))
                timelines[limit.subject] = merged, first_source
        route["first_timeline"] = len(self._limits)
        for limit, source in timelines.values():
            self._add_timeline(limit, source)
        route["end_timeline"] = len(self._limits)

    def _add_timeline(self, limit: TimeLimit, source: _Source) -> None:
        timeline, table = limit.timeline, self._step_table(limit.timeline.steps)
        windows = np.zeros(len(timeline.start), dtype_of(Window))
        for name in windows.dtype.names or ():
            if (column := getattr(timeline, name)) is not None:
                windows[name] = column
        self._add_limit(
            source,
            windows=self._windows.share(windows.tobytes(), windows),
            clocks=self._clocks,
            steps=table.out,
            steps_in=table.into,
            departure=NONE if limit.departure is None else limit.departure.data,
            has_span=timeline.span is not None,
            is_rising=(timeline.stay + table.least >= 0).all(),
        )
        self._clocks += len(windows) + 1

    def _step_table(self, steps: Numbers | None) -> _StepTable:
        if steps is not None and id(steps) not in self._step_tables:
            out = self._numbers.add(steps)
            into = out if np.array_equal(steps, steps.T) else self._numbers.add(steps.T)
            self._step_tables[id(steps)] = _StepTable(out, into, steps.min(axis=0))
        return self._step_tables.get(id(steps), _StepTable())

    def _add_limit(self, source: _Source, **fields: Any) -> None:
        blank = dict.fromkeys(dtype_of(RouteLimit).names or (), 0)
        self._limits.append(blank | source._asdict() | fields)

    def _add_orders(self, fleet: dict[str, Any], limits: Sequence[Limit]) -> None:
        """The heaviest first, the furthest, the nearest, the narrowest window, the earliest."""
        keys: list[Numbers] = []
        if (first := self._arcs.first_costs.get(fleet["first_family"])) is not None:
            keys += [-first, -first, first]
        for limit in limits:
            if isinstance(limit, Load):
                keys += [-limit.weights] * 3
            elif isinstance(limit, TimeLimit):
                keys += [limit.timeline.limit - limit.timeline.start, limit.timeline.limit]
        ranks = [np.unique(key, return_inverse=True)[1] for key in keys]
        if ranks := [each for each in ranks if each.any()]:
            fleet.update(first_order=self._sort_keys.add(np.array(ranks)), order_count=len(ranks))

    @property
    def has_priced_arcs(self) -> bool:
        return any(fleet["is_priced"] for fleet in self._fleets)

    def fresh_state(self, constraint_count: int) -> Recreation:
        largest = max((fleet["size"] for fleet in self._fleets), default=0)
        priced = [(x["size"], x["short_arc"]) for x in self._fleets if x["is_priced"]]
        return Recreation(
            priced_arc=max(priced)[1] if priced else 0.0,
            fleets=Vector.of_rows(Fleet, self._fleets),
            windows=self._windows.vector(),
            numbers=self._numbers.vector(),
            sort_keys=self._sort_keys.vector(),
            partners=self._partners.vector(),
            ties=self._ties.vector(),
            routes=self._routes.copy(),
            limits=Vector.of_rows(RouteLimit, self._limits),
            closing_route=NONE,
            least_opening_cost=self._least_opening_cost,
            waits=Vector.zeros(int, largest),
            partner_prices=Vector.zeros(float, largest + 2),
            doubts=Vector.of(float, [1.0] * len(self._fleets)),
            savings=Vector.zeros(float, len(self._fleets)),
            legs=Vector.zeros(Leg, self._legs),
            clocks=Vector.zeros(Clock, self._clocks),
            yields=Vector.zeros(Yield, len(Care) * len(self._fleets)),
            share=self._share,
            work_per_move=tuning.WORK_PER_MOVE,
            open_routes=Vector.zeros(Int32, len(self._collections)),
            candidates=Vector.zeros(Int32, len(self._collections) + 1),
            loose=Vector.zeros(Loose, largest + _MORE_LOOSE),
            insertions=Vector.zeros(Insertion, tuning.MANY_TRIALS),
            saved_violations=Vector.zeros(float, constraint_count),
        )


def _few_decisions(terms: Sequence[Term]) -> dict[Term, tuple[Term, ...]]:
    """For each term that depends on decisions: up to three of them, collections first."""
    found: dict[Term, tuple[Term, ...]] = {}
    for term in terms:
        if term.op in DECISIONS:
            found[term] = (term,)
        elif parts := {found[x] for x in term.operands if x in found}:
            found[term] = (
                parts.pop()
                if len(parts) == 1
                else tuple(sorted(set().union(*parts), key=_collections_first))[:3]
            )
    return found


def _collections_first(decision: Term) -> tuple[bool, int]:
    return not decision.lengths, decision.data


def _can_be_met(limit: Load | TimeLimit) -> bool:
    """A sum of arrival times, say, looks like a limit that no element can keep."""
    if isinstance(limit, Load):
        return bool(np.isfinite(limit.weights).all())
    timeline = limit.timeline
    is_limited = np.isfinite(timeline.last_limit).any() or timeline.span is not None
    return bool(is_limited and np.mean(timeline.limit > timeline.start) > 0.5)
