"""The reference evaluator: plain and exact. Every solution that a user sees has passed it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from lsp2py_runtime.errors import LspError
from lsp2py_runtime.model.arithmetic import TOLERANCE, are_close
from lsp2py_runtime.model.formulation import STRAY_ARGUMENT, Constraint, Formulation
from lsp2py_runtime.model.graph import Graph
from lsp2py_runtime.model.operators import OPERATORS
from lsp2py_runtime.model.ops import COLLECTION_DECISIONS, DECISIONS, Op
from lsp2py_runtime.model.types import DOUBLE, LARGEST_INT, VOID, Interval, Number, Value

# The values of decisions, by node. A missing one has its default value.
Assignment = Mapping[int, Value]


@dataclass(frozen=True)
class Verdict:
    """What the reference evaluator says of an assignment."""

    objectives: tuple[Number | None, ...]
    violated: tuple[Constraint, ...]

    @property
    def faults(self) -> int:
        return len(self.violated) + self.objectives.count(None)

    @property
    def is_feasible(self) -> bool:
        return self.faults == 0


def default_value(graph: Graph, decision: int) -> Value:
    """A decision's value before anything sets it: as near to zero or empty as it can be."""
    op = graph.ops[decision]
    if op is Op.BOOL:
        return 0
    if op in COLLECTION_DECISIONS:
        return ()
    if op is Op.OPTIONAL_INTERVAL:
        return VOID
    low, high = graph.payloads[decision]
    nearest = min(max(0, low), high)
    if op is Op.INTERVAL:
        return Interval(nearest, nearest)
    return float(nearest) if op is Op.FLOAT else nearest


def is_in_domain(graph: Graph, decision: int, value: Value) -> bool:
    op = graph.ops[decision]
    if op is Op.BOOL:
        return value in (0, 1)
    if op in COLLECTION_DECISIONS:
        domain = graph.types[decision].domain
        return len(set(value)) == len(value) and all(0 <= each < domain for each in value)
    low, high = graph.payloads[decision]
    if op is Op.INT or op is Op.FLOAT:
        return bool(low <= value <= high) and (op is Op.FLOAT or isinstance(value, int))
    if not value.present:
        return op is Op.OPTIONAL_INTERVAL
    return bool(low <= value.start <= value.end <= high)


def as_number(value: Number | None, is_double: bool) -> Number | None:
    """An operator's result in its type. nan and an overflow are undefined."""
    if value is None:
        return None
    if is_double:
        return float(value) + 0.0 if value == value else None
    return int(value) if -LARGEST_INT <= value <= LARGEST_INT else None


class Evaluator:
    """The value of any node under one assignment, computed when first asked for."""

    def __init__(self, formulation: Formulation, assignment: Assignment) -> None:
        self.assignment = assignment
        self._formulation = formulation
        self._graph = formulation.graph
        self._tolerant = formulation.tolerant
        self._values: dict[int, Value] = {}
        # The nodes that each template computes for every call, operands first.
        self._templates: dict[int, list[int]] = defaultdict(list)

    def value(self, node: int) -> Value:
        if node in self._graph.scopes:
            raise LspError(STRAY_ARGUMENT)
        if node not in self._values:
            self._visit(self._graph.reachable([node], known=self._values))
        return self._values[node]

    def verdict(self) -> Verdict:
        formulation = self._formulation
        self._visit([node for node in formulation.nodes if node not in self._values])
        return Verdict(
            tuple(self._values[objective.node] for objective in formulation.objectives),
            tuple(each for each in formulation.constraints if self._values[each.node] != 1),
        )

    def _visit(self, nodes: Iterable[int]) -> None:
        scopes, values = self._graph.scopes, self._values
        for node in nodes:
            if node not in scopes:
                values[node] = self._compute(node)
            else:
                values[node] = None
                if self._graph.ops[node] is not Op.PARAMETER:
                    self._templates[max(scopes[node])].append(node)

    def _compute(self, node: int) -> Value:
        graph = self._graph
        row = OPERATORS.get(graph.ops[node])
        if row is None:
            return self._leaf(node)
        operands = [self._values[operand] for operand in graph.operands(node)]
        if row.strict and None in operands:
            return None
        if graph.ops[node] is Op.CALL:
            operands.insert(1, [graph.types[operand] for operand in graph.operands(node)[1:]])
        value = row.meaning(*operands)
        if node in self._tolerant:
            value = value or are_close(operands[0], operands[1], TOLERANCE)
        type_ = graph.types[node]
        return as_number(value, type_ is DOUBLE) if type_.is_number else value

    def _leaf(self, node: int) -> Value:
        graph = self._graph
        op = graph.ops[node]
        if op in DECISIONS:
            value = self.assignment.get(node)
            if value is None:
                return default_value(graph, node)
            return tuple(sorted(value)) if op is Op.SET else value
        if op is Op.LAMBDA:
            return self._function(node)
        if op is Op.CONSTANT:
            return as_number(graph.payloads[node], graph.types[node] is DOUBLE)
        return graph.payloads[node]

    def _function(self, node: int) -> Callable[..., Value]:
        body, *parameters = self._graph.operands(node)
        steps, values = self._templates[parameters[0]], self._values

        def call(*arguments: Value) -> Value:
            for parameter, argument in zip(parameters, arguments, strict=True):
                is_double = self._graph.types[parameter] is DOUBLE
                values[parameter] = as_number(argument, True) if is_double else argument
            for step in steps:
                values[step] = self._compute(step)
            return values[body]

        return call
