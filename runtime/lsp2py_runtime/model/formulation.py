"""A closed model: the graph, with what must hold and what is to be optimised."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from lsp2py_runtime.base.errors import LspError, Site
from lsp2py_runtime.model.graph import Graph
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.model.types import DOUBLE
from lsp2py_runtime.model.variables import LoopValues

if TYPE_CHECKING:
    from lsp2py_runtime.model.bulk import BulkEvaluator
    from lsp2py_runtime.model.links import Links, Nodes

STRAY_ARGUMENT = "the argument of a lambda is used outside that lambda"
_CONNECTIVES = frozenset({Op.AND, Op.OR, Op.AND_OF, Op.OR_OF, Op.ARRAY})
_LENIENT_COMPARISONS = frozenset({Op.EQ, Op.LEQ, Op.GEQ})


class Constraint(NamedTuple):
    node: int
    site: Site
    loops: LoopValues = ()


class Objective(NamedTuple):
    node: int
    maximize: bool
    site: Site


@dataclass(frozen=True)
class Formulation:
    graph: Graph
    constraints: tuple[Constraint, ...]
    objectives: tuple[Objective, ...]

    @property
    def roots(self) -> list[int]:
        return [each.node for each in self.constraints] + [each.node for each in self.objectives]

    @cached_property
    def links(self) -> Links:
        from lsp2py_runtime.model.links import Links

        return Links(self.graph, self.roots)

    @cached_property
    def bulk(self) -> BulkEvaluator:
        from lsp2py_runtime.model.bulk import BulkEvaluator

        return BulkEvaluator(self.links, self.tolerant)

    @cached_property
    def nodes(self) -> list[int]:
        """The nodes that bear on a constraint or an objective, operands first."""
        nodes: list[int] = self.links.uses.nonzero()[0].tolist()
        return nodes

    @cached_property
    def constraint_nodes(self) -> Nodes:
        import numpy as np

        return np.array([constraint.node for constraint in self.constraints], np.int64)

    @cached_property
    def constrained(self) -> frozenset[int]:
        return frozenset(constraint.node for constraint in self.constraints)

    @cached_property
    def tolerant(self) -> frozenset[int]:
        """The comparisons of doubles that a constraint asks to be true. They get a tolerance."""
        graph = self.graph
        found, seen = set(), set()
        pending: list[int] = self.constraint_nodes.tolist() if self.links.is_double.any() else []
        while pending:
            node = pending.pop()
            if node in seen:
                continue
            seen.add(node)
            op, operands = graph.ops[node], graph.operands(node)
            if op in _LENIENT_COMPARISONS:
                if graph.types[operands[0]] is DOUBLE or graph.types[operands[1]] is DOUBLE:
                    found.add(node)
            elif op in _CONNECTIVES:
                pending += operands
            elif op is Op.IIF:
                pending += operands[1:]
            elif op is Op.GENERATE:
                pending.append(graph.operands(operands[1])[0])
        return frozenset(found)

    def reject_stray_arguments(self) -> None:
        """Refuse a lambda's argument that a global carried out of the lambda."""
        graph = self.graph
        if not graph.scopes:
            return
        roots: list[Constraint | Objective] = [*self.constraints, *self.objectives]
        for root in roots:
            if root.node in graph.scopes:
                raise LspError(STRAY_ARGUMENT, site=root.site)
        import numpy as np

        links, is_scoped = self.links, np.zeros(len(graph), np.bool_)
        is_scoped[list(graph.scopes)] = True
        users, operands = links.edges(links.is_used & ~is_scoped & ~links.has_op([Op.LAMBDA]))
        for node in users[is_scoped[operands]][:1].tolist():
            raise LspError(STRAY_ARGUMENT, site=graph.site(node))
