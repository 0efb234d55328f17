"""The machines and resources of a problem."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.ir.terms import Term
from lsp2py_runtime.structure.scheduling.chains import find_chains
from lsp2py_runtime.structure.scheduling.coverage import Coverage
from lsp2py_runtime.structure.scheduling.disjunctions import find_disjunctions
from lsp2py_runtime.structure.scheduling.instants import find_instants
from lsp2py_runtime.structure.scheduling.parts import Machine, Resource
from lsp2py_runtime.structure.scheduling.resources import find_resources


@dataclass(frozen=True)
class ResourceLayout:
    """Together, these mean what the problem's constraints do."""

    machines: Sequence[Machine]
    resources: Sequence[Resource]
    other_constraints: Sequence[Term]


def find_layout(problem: Problem) -> ResourceLayout | None:
    rest = problem.without_rows
    machines = [*find_chains(rest), *find_disjunctions(rest)]
    resources = [*find_resources(rest), *find_instants(rest)]
    if not machines and not resources:
        return None
    stated = {each for machine in machines for each in machine.constraints}
    stated.update(each for resource in resources for each in resource.constraints)
    others = [constraint for constraint in problem.constraints if constraint not in stated]
    coverage = Coverage(others)
    resources = [replace(each, is_covered=coverage.covers(each)) for each in resources]
    return ResourceLayout(machines, resources, others)
