"""The decisions that engines see, and the conversion between their values and the model's.

Constraints that only bound one decision narrow its domain here, before any term is built.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from lsp2py_runtime.ir.builder import Builder
from lsp2py_runtime.ir.intervals import Span
from lsp2py_runtime.ir.terms import Length, Term
from lsp2py_runtime.model.bounds import ANYTHING, ZERO_OR_ONE, Bounds
from lsp2py_runtime.model.evaluator import Assignment, default_value
from lsp2py_runtime.model.formulation import Formulation
from lsp2py_runtime.model.graph import Graph
from lsp2py_runtime.model.links import Links, Mask
from lsp2py_runtime.model.ops import COLLECTION_DECISIONS, INTERVAL_DECISIONS, NUMBER_DECISIONS, Op
from lsp2py_runtime.model.types import VOID, Interval, Number, Value

_MIRRORED = {Op.EQ: Op.EQ, Op.LEQ: Op.GEQ, Op.GEQ: Op.LEQ}


def _possible_limits(formulation: Formulation) -> list[int]:
    """The constraints, less the comparisons that are plainly no limit on one decision."""
    links, nodes = formulation.links, formulation.constraint_nodes
    is_comparison = links.has_op(_MIRRORED)[nodes]
    sides = np.array([links.operand(nodes[is_comparison], side) for side in (0, 1)])
    is_subject = links.has_op([*NUMBER_DECISIONS, Op.COUNT, Op.LENGTH])
    is_constant = links.has_op([Op.CONSTANT])
    is_possible = links.has_op([Op.PARTITION, Op.COVER])[nodes]
    is_possible[is_comparison] = is_subject[sides].any(axis=0) & is_constant[sides].any(axis=0)
    possible: list[int] = nodes[is_possible].tolist()
    return possible


def _stated_limits(formulation: Formulation) -> dict[tuple[Op | None, int], Bounds]:
    """The limits that constraints put on `x`, `count(x)` or `length(x)`, by that operator."""
    graph = formulation.graph
    limits: dict[tuple[Op | None, int], Bounds] = {}
    for node in _possible_limits(formulation):
        op = graph.ops[node]
        if op is Op.PARTITION or op is Op.COVER:
            limits |= _limits_of_a_lone_member(graph, graph.operands(node)[0])
        if op not in _MIRRORED:
            continue
        subject, limit = graph.operands(node)
        if graph.ops[subject] is Op.CONSTANT:
            subject, limit, op = limit, subject, _MIRRORED[op]
        number = graph.payloads[limit] if graph.ops[limit] is Op.CONSTANT else math.nan
        is_measure = graph.ops[subject] in (Op.COUNT, Op.LENGTH)
        if isinstance(number, int) or (graph.ops[subject] is Op.FLOAT and math.isfinite(number)):
            key = (
                (graph.ops[subject], graph.operands(subject)[0]) if is_measure else (None, subject)
            )
            stated = Bounds(
                -math.inf if op is Op.LEQ else number, math.inf if op is Op.GEQ else number
            )
            limits[key] = _narrowed(limits.get(key, ANYTHING), stated)
    return limits


def _limits_of_a_lone_member(graph: Graph, array: int) -> dict[tuple[Op | None, int], Bounds]:
    """A list that covers its domain by itself is a permutation."""
    members = graph.operands(array) if graph.ops[array] is Op.ARRAY else ()
    if len(members) != 1 or graph.ops[members[0]] is not Op.LIST:
        return {}
    size = graph.types[members[0]].domain
    return {(Op.COUNT, members[0]): Bounds(size, size)}


def _narrowed(domain: Bounds, limit: Bounds) -> Bounds:
    """If it would be empty, the domain is kept, so that the constraint is reported as violated."""
    low, high = max(domain.low, limit.low), min(domain.high, limit.high)
    return Bounds(low, high) if low <= high else domain


class Decisions:
    """An interval becomes a start, a length and, if optional, a presence."""

    def __init__(self, formulation: Formulation, builder: Builder) -> None:
        self.terms: list[Term] = []
        # What the split of intervals must obey.
        self.constraints: list[Term] = []
        self._graph = formulation.graph
        self._builder = builder
        self._limits = _stated_limits(formulation)
        self._nodes: list[int] = []
        self._boolean_count = 0

    def free_booleans(self, links: Links) -> Mask:
        """The nodes of the booleans that no constraint narrows."""
        is_free = links.has_op([Op.BOOL])
        is_free[[node for op, node in self._limits if op is None]] = False
        return is_free

    def add_booleans(self, nodes: list[int]) -> list[Term]:
        """What `add` does for each free boolean."""
        terms = self._builder.booleans(nodes, first_place=len(self.terms))
        self._nodes += nodes
        self._boolean_count += len(nodes)
        self.terms += terms
        return terms

    def add(self, node: int) -> Term | Span:
        self._nodes.append(node)
        op = self._graph.ops[node]
        if op in COLLECTION_DECISIONS:
            return self._collection(op, node)
        if op in INTERVAL_DECISIONS:
            return self._interval(op, node)
        domain = ZERO_OR_ONE if op is Op.BOOL else Bounds(*self._graph.payloads[node])
        if limit := self._limits.get((None, node)):
            domain = _narrowed(domain, limit)
        return self._number(op, Bounds(*map(float, domain)) if op is Op.FLOAT else domain)

    def _new(self, op: Op, domain: Bounds) -> Term:
        term = self._builder.leaf(op, len(self.terms), domain, is_double=op is Op.FLOAT)
        self.terms.append(term)
        return term

    def _number(self, op: Op, domain: Bounds) -> Term:
        term = self._new(op, domain)
        return self._builder.constant(domain.low) if domain.low == domain.high else term

    def _collection(self, op: Op, node: int) -> Term:
        size = self._graph.types[node].domain
        term = self._new(op, Bounds(0, size - 1))
        is_full = op is Op.LIST and self._limits.get((Op.COUNT, node), ANYTHING).low == size
        term.lengths = (Length(size if is_full else 0, size),)
        return term

    def _interval(self, op: Op, node: int) -> Span:
        builder = self._builder
        earliest, latest = self._graph.payloads[node]
        stated = self._limits.get((Op.LENGTH, node), ANYTHING)
        lengths = _narrowed(Bounds(0, min(latest - earliest, 2**63 - 1)), stated)
        start = self._number(Op.INT, Bounds(earliest, latest - lengths.low))
        end = builder.apply(Op.SUM, start, self._number(Op.INT, lengths))
        self.constraints.append(builder.apply(Op.LEQ, end, builder.constant(latest)))
        is_optional = op is Op.OPTIONAL_INTERVAL
        present = self._number(Op.BOOL, ZERO_OR_ONE) if is_optional else builder.constant(1)
        return Span(start, end, present)

    def encode(self, assignment: Assignment) -> list[Value]:
        """A value for each term: the model's, moved into the narrowed domain."""
        graph, given = self._graph, list(map(assignment.get, self._nodes))
        if len(given) == self._boolean_count:
            return [value or 0 for value in given]
        values: list[Value] = []
        for node, value in zip(self._nodes, given, strict=True):
            if value is None:
                value = default_value(graph, node)
            if isinstance(value, Interval):
                values += [value.start, value.end - value.start]
                if graph.ops[node] is Op.OPTIONAL_INTERVAL:
                    values.append(int(value.present))
            else:
                values.append(value)
        return list(map(_fitted, self.terms, values))

    def decode(self, values: Sequence[Value]) -> dict[int, Value]:
        if len(values) == len(self._nodes):
            return dict(zip(self._nodes, values, strict=True))
        assignment = {}
        remaining = iter(values)
        for node in self._nodes:
            op, value = self._graph.ops[node], next(remaining)
            if op in INTERVAL_DECISIONS:
                # Only an infeasible solution can overshoot.
                value = Interval(value, min(value + next(remaining), self._graph.payloads[node][1]))
                if op is Op.OPTIONAL_INTERVAL and not next(remaining):
                    value = VOID
            assignment[node] = value
        return assignment


def _fitted(decision: Term, value: Value) -> Value:
    if not decision.lengths:
        low, high = decision.bounds
        nearest: Number = low if value < low else high if value > high else value
        return nearest
    missing = sorted(set(range(decision.lengths[0].shortest)).difference(value))
    return (*value, *missing)
