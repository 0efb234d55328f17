"""The tables from which edits of collections are priced before they are made."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.compile.collections import CollectionTables, nearest_neighbours
from lsp2py_runtime.engines.local.compile.memory import Packer
from lsp2py_runtime.engines.local.jit.records import Int32, Vector
from lsp2py_runtime.engines.local.state import NONE, CellConstraint, Weighting
from lsp2py_runtime.ir.batch_evaluator import are_alike
from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.ir.terms import Term, only_decisions, reachable
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.structure.additive_costs import AdditiveCost
from lsp2py_runtime.structure.arc_hints import arc_hints
from lsp2py_runtime.structure.groups import CollectionFamily
from lsp2py_runtime.structure.patterns.placement_rules import PlacementRules
from lsp2py_runtime.structure.route_costs import RouteCosts

# Prices are single precision, so that more of them stay in the cache. A few roundings add up.
_ROUNDING = 1e-6
_LARGEST_PRICE = 1e37
# Beyond this many entries, the lists of a family share one matrix though their arcs differ.
_MOST_PRICES = 30_000_000
_LARGEST_FITTED_ARC = 1e15
_SAMPLED_ROWS = 16


def link_constraints(
    limited: Sequence[Term],
    constraints: Vector[CellConstraint],
    tables: CollectionTables,
    weightings: Vector[Weighting],
) -> None:
    """Tell each constraint the one collection that it is about, and each load its constraint."""
    only = only_decisions(reachable(limited))
    owners = [only.get(term) for term in limited]
    constraints.array["collection"] = [tables.index_of.get(x, NONE) if x else NONE for x in owners]
    cells = constraints.array["cell"].tolist()
    on_loads = {
        cells[index]: index
        for index, term in enumerate(limited)
        if term.op is Op.ELEMENT_SUM and not term.is_double and not term.may_fail
    }
    weightings.array["constraint"] = [on_loads.get(x, NONE) for x in weightings.array["cell"]]


def ban_table(
    rules: Mapping[CollectionFamily, PlacementRules],
    tables: CollectionTables,
    shared: Mapping[str, Vector[Any]],
) -> Vector[Int32]:
    collections, rows = shared["collections"].array, Packer(np.int32)
    collections["bans"] = NONE
    for family, pool in zip(tables.families, shared["families"].array["pool"], strict=True):
        if family in rules:
            owners = [*map(tables.index_of.__getitem__, family.members), pool]
            for owner, is_banned in zip(owners, rules[family].is_banned, strict=True):
                if is_banned.any() and not (owner == pool and family.is_closed):
                    collections["bans"][owner] = rows.add(is_banned)
    return rows.vector()


class _Matrix(NamedTuple):
    # The offsets of the arcs, and of their transpose.
    out: int
    into: int
    halves: NDArray[Any]
    largest: float


class _Nearness(NamedTuple):
    # Where they are in `Search.neighbours`, by the fields of `Family`.
    fields: dict[str, int]
    sweep: NDArray[Any]
    short_arc: float


class ArcTables:
    """Each list's arc costs: those of the last cost if it has any, and otherwise a hint."""

    def __init__(
        self,
        problem: Problem,
        split: RouteCosts,
        tables: CollectionTables,
        shared: Mapping[str, Vector[Any]],
    ) -> None:
        self._families, self._collections = shared["families"].array, shared["collections"].array
        self._collections["arc_costs"] = self._collections["end_costs"] = NONE
        self._tables, self._error = tables, split.error
        self._costs, self._neighbours = Packer(np.float32), Packer(np.int32)
        self._matrices: dict[Hashable, _Matrix] = {}
        self._nearest: dict[int, _Nearness] = {}
        # For each collection, the offset of its transposed arcs.
        self.arcs_in = np.full(len(self._collections), NONE)
        # For each family that has arcs: whether they are prices, a short one, and the first ones.
        self.is_priced: dict[int, bool] = {}
        self.short_arcs: dict[int, float] = {}
        self.first_costs: dict[int, NDArray[Any]] = {}
        priced = {x: own for x, own in split.routes.items() if _has_arcs(own)}
        unpriced = [each for each in tables.families if not priced.keys() >= set(each.members)]
        lists = {x for family in unpriced for x in family.members if x.op is Op.LIST}
        hints = arc_hints(problem.terms, lists) if lists else {}
        summed = {x.operands[0] for x in problem.terms if x.op is Op.ARC_SUM} if hints else set()
        for index, family in enumerate(tables.families):
            first = family.members[0]
            if first.op is Op.LIST and first not in lists:
                self._add_family(index, [priced[x] for x in family.members], is_priced=True)
            elif hint := next(filter(None, map(hints.get, family.members)), None):
                self._add_family(index, [[hints.get(x, hint)] for x in family.members], False)
                if first not in summed:
                    self._families["neighbour_share"][index] *= tuning.HINTED_NEIGHBOUR_SHARE

    def vectors(self) -> dict[str, Vector[Any]]:
        return {"route_costs": self._costs.vector(), "neighbours": self._neighbours.vector()}

    def _add_family(self, index: int, costs: list[list[AdditiveCost]], is_priced: bool) -> None:
        family, row = self._tables.families[index], self._families[index]
        sweep = self._add_neighbours(index, next(x.arcs for x in costs[0] if x.arcs is not None))
        largest, is_exact, usual = 0.0, is_priced, self._matrix(costs[0], sweep)
        for member, own in zip(family.members, costs, strict=True):
            is_alike = _have_same_arcs(costs[0], own)
            is_usual = is_alike or self._costs.size > _MOST_PRICES
            matrix = usual if is_usual else self._matrix(own, sweep)
            first = sum((x.first for x in own), matrix.halves)
            last = sum((x.last for x in own), matrix.halves)
            owner = self._tables.index_of[member]
            self._collections["arc_costs"][owner], self.arcs_in[owner] = matrix.out, matrix.into
            ends = np.append(first, last)
            self._collections["end_costs"][owner] = self._costs.share(ends.tobytes(), ends)
            largest = max(largest, matrix.largest, np.abs(first).max(), np.abs(last).max())
            is_exact &= is_alike
        is_exact &= largest < _LARGEST_PRICE
        row["is_symmetric"] = usual.out == usual.into
        row["price_error"] = _ROUNDING * largest + self._error if is_exact else np.inf
        self.is_priced[index], self.first_costs[index] = is_priced, first

    def _matrix(self, costs: Sequence[AdditiveCost], sweep: NDArray[Any]) -> _Matrix:
        """Half of the cost of a visit goes to each side of it, which keeps symmetric arcs so."""
        matrices = [cost.arcs for cost in costs if cost.arcs is not None]
        halves = np.sum([cost.visits for cost in costs], axis=0) / 2
        if (key := (*map(id, matrices), id(sweep), halves.tobytes())) not in self._matrices:
            arcs = sum(matrices, halves + halves[:, None])
            out = self._costs.add(arcs.take(sweep, 1))
            into = out if are_alike(arcs, arcs.T) else self._costs.add(arcs[sweep].T)
            self._matrices[key] = _Matrix(out, into, halves, np.abs(arcs).max())
        return self._matrices[key]

    def _add_neighbours(self, index: int, arcs: NDArray[Any]) -> NDArray[Any]:
        """Gives the family's sweep."""
        if id(arcs) not in self._nearest:
            nearest = nearest_neighbours(arcs, tuning.RUIN_NEIGHBOURS)
            short = np.abs(np.take_along_axis(arcs, nearest[:, : tuning.NEIGHBOURS], 1))
            typical = float(np.median(short[short > 0])) if short.any() else 1.0
            sweep = _sweep(nearest)
            fields = {
                "neighbour_count": nearest.shape[1],
                "first_neighbour": self._neighbours.add(nearest),
                "sweep": self._neighbours.add(sweep),
                "columns": self._neighbours.add(sweep.argsort()),
            }
            self._nearest[id(arcs)] = _Nearness(fields, sweep, typical)
        row, (fields, sweep, self.short_arcs[index]) = (
            self._families[index],
            self._nearest[id(arcs)],
        )
        for name, value in fields.items():
            row[name] = value
        # With few elements, any other is near enough.
        row["neighbour_share"] = tuning.NEIGHBOUR_SHARE * (len(arcs) > tuning.NEIGHBOURS)
        return sweep


def _sweep(nearest: NDArray[Any]) -> NDArray[Any]:
    """The elements depth first, each followed by its nearest that is left."""
    order: dict[int, None] = {}
    rows, pending = nearest[:, tuning.NEIGHBOURS :: -1].tolist(), list(range(len(nearest)))
    while pending:
        if (element := pending.pop()) not in order:
            order[element] = None
            pending += rows[element]
    return np.array(list(order))


def _has_arcs(costs: Sequence[AdditiveCost]) -> bool:
    """Beside a huge cost, a fit rounds the ordinary ones away."""
    arcs = [np.abs(cost.arcs[:_SAMPLED_ROWS]).max() for cost in costs if cost.arcs is not None]
    return bool(arcs) and max(arcs) < _LARGEST_FITTED_ARC


def _have_same_arcs(one: Sequence[AdditiveCost], other: Sequence[AdditiveCost]) -> bool:
    """The fitter makes equal matrices one object."""
    return len(one) == len(other) and all(
        a.arcs is b.arcs and are_alike(a.visits, b.visits) for a, b in zip(one, other, strict=True)
    )
