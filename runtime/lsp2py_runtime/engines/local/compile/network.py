"""The network: all that the searches of one task share."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.compile.collections import CollectionTables
from lsp2py_runtime.engines.local.compile.externals import Externals
from lsp2py_runtime.engines.local.compile.extremes import plateaus_of
from lsp2py_runtime.engines.local.compile.fixed_charges import fixed_charge_guide
from lsp2py_runtime.engines.local.compile.fusion import Fusion, sums_of_decisions
from lsp2py_runtime.engines.local.compile.late_edges import put_late_edges_last
from lsp2py_runtime.engines.local.compile.limits import (
    Limit,
    Limits,
    implied_limits,
    limits_of_costs,
)
from lsp2py_runtime.engines.local.compile.memory import MemoryLayout, TooLarge, Words, words_of
from lsp2py_runtime.engines.local.compile.prices import ArcTables, ban_table, link_constraints
from lsp2py_runtime.engines.local.compile.recreation import RecreationTables
from lsp2py_runtime.engines.local.compile.resumable import Resumable
from lsp2py_runtime.engines.local.compile.rewrite import Rewriter
from lsp2py_runtime.engines.local.compile.selective_edges import make_edges_selective
from lsp2py_runtime.engines.local.compile.shapes import Resources
from lsp2py_runtime.engines.local.compile.targets import find_target
from lsp2py_runtime.engines.local.compile.wiring import Wiring
from lsp2py_runtime.engines.local.jit.library import Kernels
from lsp2py_runtime.engines.local.jit.records import Int32, Vector
from lsp2py_runtime.engines.local.state import (
    NONE,
    CellConstraint,
    CellKind,
    ExtremeWord,
    Goal,
    Group,
    NumberDomain,
    Plateau,
)
from lsp2py_runtime.ir.builder import Builder
from lsp2py_runtime.ir.calls import costly_calls
from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.ir.rows import split_rows
from lsp2py_runtime.ir.terms import Term
from lsp2py_runtime.model.bounds import ZERO_OR_ONE
from lsp2py_runtime.model.graph import Graph
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.model.types import LARGEST_INT, Number
from lsp2py_runtime.structure.groups import Structures, find_structures
from lsp2py_runtime.structure.patterns.placement_rules import placement_rules
from lsp2py_runtime.structure.route_costs import RouteCosts

# More than any problem's terms, so that the terms made here rank after those.
_FIRST_RANK = 2**40
_CELLS_BETWEEN_CHECKPOINTS = 64

Derived = TypeVar("Derived")


class Network:
    """`checkpoint` is called now and then, and may raise to abandon the work."""

    def __init__(
        self,
        problem: Problem,
        graph: Graph,
        cost_count: int,
        kernels: Kernels,
        checkpoint: Callable[[], None] = lambda: None,
        structures: Structures | None = None,
    ) -> None:
        self.kernels = kernels
        self.decisions = problem.decisions
        self.structures = structures or find_structures(problem)
        self._checkpoint = checkpoint
        self._derived: dict[object, Any] = {}
        self._deriving = threading.RLock()
        self.problem = problem
        # Another thread may be reading the problem's own builder.
        builder = Builder(_FIRST_RANK)
        builder.checkpoint = checkpoint
        self._resumable = Resumable(self.structures.families)
        rewriter = Rewriter(builder, self.structures.families, self._resumable)
        constraints, self._rows = split_rows(self.structures.other_constraints)
        limits = self._limits(problem, constraints, rewriter)
        split = RouteCosts(problem.costs[cost_count - 1], problem, self.structures.families)
        rest = builder.linear(split.rest if split.routes else [])
        rest, *costs = rewriter.rewrite([rest, *problem.costs[:cost_count]])
        # With no constraint, nothing keeps a move from emptying what is charged for.
        guide = (
            fixed_charge_guide(problem.costs[0], limits, builder) if problem.constraints else None
        )
        guides = rewriter.rewrite([guide] if guide and guide.is_double else [])
        self.target_kind, targets = find_target(problem.costs[0], builder)
        # The constraints are the rows, and then `limits`, of which the last are the targets.
        self.first_limit = len(self._rows.nodes)
        self.first_target = self.first_limit + len(limits)
        limits += [Limit(term, -math.inf, math.inf) for term in rewriter.rewrite(targets)]
        self.limits = limits
        roots = [*(limit.term for limit in limits), *costs, rest, *guides]
        self._wire(roots, graph, tuning.MOST_FUSED_TERMS)
        if len(self._wiring.shapes) > tuning.MOST_FUSED_TEMPLATES:
            self._wire(roots, graph, 1)
        self.cell_of = self._wiring.cell_of
        self.constraints = self._constraints(limits)
        self.goals = self._goals(costs)
        self.goals.array["guide_cell"] = NONE
        self.goals.array["guide_cell"][: len(guides)] = list(map(self._wiring.cell_for, guides))
        self.rest_cell = self._wiring.cell_for(rest)
        self.lowest_rest = rest.bounds.low if split.routes else -math.inf
        self.scratch = self.layout.reserve(self._wiring.scratch_words)
        self.shared = self._wiring.vectors() | self.collections.vectors()
        checkpoint()
        self.shared |= self._numbers()
        self.shared |= self._movable_decisions()
        self.shared["plateaus"] = self._plateaus(costs[0])
        make_edges_selective(self.shared, self.cell_of, self._fused_terms)
        self.is_late_constraint = self._order_edges(costs)
        with np.errstate(all="ignore"):
            self._guide_moves(problem.without_rows, graph, cost_count, split)
        if split.routes:
            limited = [limit.term for limit in limits]
            link_constraints(limited, self.constraints, self.collections, self.shared["weightings"])

    def derived(self, make: Callable[[Network], Derived]) -> Derived:
        """`make(self)`, computed by the first thread that asks."""
        with self._deriving:
            if make not in self._derived:
                self._derived[make] = make(self)
        found: Derived = self._derived[make]
        return found

    def _guide_moves(
        self, problem: Problem, graph: Graph, cost_count: int, split: RouteCosts
    ) -> None:
        """The tables that say which moves of collections are worth making."""
        tables, (constraints, _) = self.collections, split_rows(self.structures.other_constraints)
        rules = placement_rules(tables.families, problem.terms, constraints, self._checkpoint)
        arcs = ArcTables(problem, split, tables, self.shared)
        self.shared |= arcs.vectors() | {"bans": ban_table(rules, tables, self.shared)}
        is_budgeted = bool(costly_calls(problem, graph))
        self.recreation = RecreationTables(problem, tables, self.shared, arcs, rules, is_budgeted)
        # Ruin and recreate keeps pairs together, so no other move should gain by parting them.
        rows = [self._index_of_constraint[x] for x in self.recreation.pairing_constraints()]
        self.constraints.array["unit"][rows] = tuning.UNIT_OF_A_PAIRING
        self.constraints.array["samples"][rows] = tuning.UNIT_SAMPLES
        self.recreation.read_limits(self._index_of_constraint, cost_count, self._checkpoint)

    def _limits(
        self, problem: Problem, constraints: Sequence[Term], rewriter: Rewriter
    ) -> list[Limit]:
        maker = Limits(rewriter, problem)
        if self.structures.families:
            constraints = [part for whole in constraints for part in maker.by_element(whole)]
        stated = list(map(maker.of_constraint, constraints))
        limits = [*stated, *limits_of_costs(problem.costs)]
        self._checkpoint()
        limits += implied_limits([*constraints, *problem.costs])
        limits = list(dict.fromkeys(limits))
        self._checkpoint()
        self._index_of_constraint: dict[Term, int] = {}
        if self.structures.families:
            places = {limit: index for index, limit in enumerate(limits)}
            self._index_of_constraint.update(
                zip(constraints, (places[x] for x in stated), strict=True)
            )
        terms = rewriter.rewrite([limit.term for limit in limits])
        return [
            limit if term is limit.term else limit._replace(term=term)
            for limit, term in zip(limits, terms, strict=True)
        ]

    def _wire(self, roots: Sequence[Term], graph: Graph, most_fused: int) -> None:
        self._checkpoint()
        sums = sums_of_decisions(roots)
        cut = Fusion(roots, most_fused, set(sums))
        terms, self._fused_terms = list(cut.cells()), cut.terms
        constants = {x for term in terms for x in term.operands if x.op is Op.CONSTANT}
        capacity = len(self.decisions) + len(terms) + len(constants) + len(set(roots))
        capacity += len(self._rows.nodes) + len(set(sums).difference(roots))
        self.layout = MemoryLayout(reserved=capacity)
        self.externals = Externals(graph)
        self.collections = CollectionTables(self.structures.families, self.layout)
        self._resources = Resources(
            self.layout, self.kernels.address, self.externals.arguments_for, self._resumable
        )
        self._wiring = Wiring(self.decisions, capacity, self._resources, self.collections)
        self._checkpoint()
        self._row_cells = self._wiring.add_rows(self._rows)
        self._wiring.add_sums_of_decisions(sums)
        for number, term in enumerate(terms):
            if number % _CELLS_BETWEEN_CHECKPOINTS == 0:
                self._checkpoint()
            try:
                self._wiring.add(term, cut)
            except TooLarge:
                raise TooLarge(term) from None

    def _constraints(self, limits: Sequence[Limit]) -> Vector[CellConstraint]:
        self._checkpoint()
        rows, cells = self._rows, [self._wiring.cell_for(limit.term) for limit in limits]
        are_doubles = np.array([limit.term.is_double for limit in limits], np.bool_)
        # Limits repeat, so each is worked out once.
        keys = [(term.is_double, low, high) for term, low, high, _ in limits]
        ends = {key: key[1:] if key[0] else _whole_limits(*key[1:]) for key in set(keys)}
        levels = np.array([limit.level for limit in limits], np.float64)
        count = self.first_limit + len(limits)
        vector = Vector.of_columns(CellConstraint, count, level=np.nan, slot=NONE, weight=1.0)
        of_rows, of_limits = np.split(vector.array, [self.first_limit])
        of_rows["cell"], of_rows["low"], of_rows["high"] = self._row_cells, rows.lows, rows.highs
        of_limits["cell"], of_limits["is_double"] = cells, are_doubles
        of_limits["level"] = np.where(are_doubles, levels, np.nan)
        of_limits["low"], of_limits["high"] = _ends(list(map(ends.__getitem__, keys)), are_doubles)
        self._wiring.add_price_edges(vector.array["cell"])
        return vector

    def _order_edges(self, costs: Sequence[Term]) -> NDArray[np.bool_]:
        """A constraint that a cost be defined is as late as the cost."""
        calls = [x for x in self.cell_of if x.op is Op.CALL] if self.externals.calls else []
        costly = [self.cell_of[x] for x in (*calls, *costs) if x.operands]
        constrained = self.constraints.array["cell"].astype(np.int64)
        return put_late_edges_last(self.shared, constrained, np.array(costly, np.int64))

    def _goals(self, costs: Sequence[Term]) -> Vector[Goal]:
        rows = [
            {"cell": self._wiring.cell_for(x), "is_double": x.is_double, "lowest": x.bounds.low}
            for x in costs
        ]
        return Vector.of_rows(Goal, rows)

    def _plateaus(self, cost: Term) -> Vector[Plateau]:
        """All its holders together weigh as much as a step of the maximum."""
        states = self.shared["cells"].array["state"]
        has_extremes = (self.shared["cells"].array["kind"] == CellKind.EXTREME).any()
        rows = [
            {
                "holders": states[self.cell_of[term]] + ExtremeWord.HOLDERS,
                "weight": weight / math.sqrt(len(term.operands)),
            }
            for weight, term in (plateaus_of(cost) if has_extremes else ())
            if term in self.cell_of
        ]
        return Vector.of_rows(Plateau, rows)

    def _numbers(self) -> dict[str, Vector[Any]]:
        decisions = self.decisions
        are_doubles = self.shared["cells"].array["is_double"][: len(decisions)] != 0
        variables = Vector.of_columns(NumberDomain, len(decisions), group=NONE, high=1)
        if wide := [each for each in decisions if each.bounds is not ZERO_OR_ONE]:
            places = [each.data for each in wide]
            ends = _ends([each.bounds for each in wide], are_doubles[places])
            variables.array["low"][places], variables.array["high"][places] = ends
        one_hots = self.structures.one_hots
        members = np.array([x.data for one_hot in one_hots for x in one_hot.members], np.int64)
        sizes = np.array([len(one_hot.members) for one_hot in one_hots], np.int64)
        numbers, firsts = np.arange(len(one_hots)), sizes.cumsum() - sizes
        variables.array["group"][members] = numbers.repeat(sizes)
        variables.array["place"][members] = np.arange(len(members)) - firsts.repeat(sizes)
        groups = Vector.of_columns(
            Group,
            len(one_hots),
            first_member=firsts,
            size=sizes,
            is_optional=[one_hot.is_optional for one_hot in one_hots],
            chosen=self.layout.reserve(len(one_hots)) + numbers,
        )
        return {
            "variables": variables,
            "groups": groups,
            "group_members": Vector.of(Int32, members),
        }

    def _movable_decisions(self) -> dict[str, Vector[Any]]:
        """Numbers that nothing reads are left alone."""
        cells = self.shared["cells"].array[: len(self.decisions)]
        variables = self.shared["variables"].array
        is_read = (cells["first_edge"] < cells["end_edge"]) | (variables["group"] != NONE)
        is_read[[cell for cell in self.goals.array["cell"] if cell < len(cells)]] = True
        is_number = is_read & (cells["collection"] == NONE)
        return {
            "integers": Vector.of(Int32, np.flatnonzero(is_number & (cells["is_double"] == 0))),
            "floats": Vector.of(Int32, np.flatnonzero(is_number & (cells["is_double"] == 1))),
            "decided_collections": Vector.of(Int32, list(self.collections.index_of.values())),
        }


def _ends(ranges: Sequence[Sequence[Number]], are_doubles: NDArray[np.bool_]) -> list[Words]:
    """The low ones and the high ones."""
    return [words_of([each[side] for each in ranges], are_doubles) for side in (0, 1)]


def _whole_limits(low: float, high: float) -> tuple[int, int]:
    if low > LARGEST_INT or high < -LARGEST_INT:
        return 1, 0
    return math.ceil(max(low, -LARGEST_INT)), math.floor(min(high, LARGEST_INT))
