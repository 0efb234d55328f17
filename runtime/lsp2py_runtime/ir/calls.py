"""The calls of external functions that a problem still has, and the problem without them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from lsp2py_runtime.ir.addends import addends_of
from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.ir.terms import Term, dependents
from lsp2py_runtime.model.graph import Graph
from lsp2py_runtime.model.ops import Op


def _calls(problem: Problem) -> list[Term]:
    return problem.terms_with(Op.CALL)


def costly_calls(problem: Problem, graph: Graph) -> list[Term]:
    """Those of functions that have a surrogate model, and so a budget."""
    return [x for x in problem.analysis(_calls) if graph.payloads[x.data.function].is_costly]


def without_calls(problem: Problem, calls: Iterable[Term] | None = None) -> Problem:
    """Without the constraints, and the addends of costs, that need these calls; by default, any."""
    if not (calls := problem.analysis(_calls) if calls is None else list(calls)):
        return problem
    needy, builder = dependents(calls, problem.terms), problem.loops.builder
    costs = [
        builder.linear(x for x in addends_of(cost) if x[1] not in needy) if cost in needy else cost
        for cost in problem.costs
    ]
    constraints = [each for each in problem.constraints if each not in needy]
    return replace(problem, constraints=constraints, costs=costs, lowest_costs=())
