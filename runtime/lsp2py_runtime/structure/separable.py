"""Models in which each list or set has its own constraints and costs, and only shares out elements.

Collections from different solutions of such a model can be put together into a new one.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass

from lsp2py_runtime.ir.addends import inner_addends
from lsp2py_runtime.ir.builder import Addend
from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.ir.structural_key import structural_key
from lsp2py_runtime.ir.terms import Term, only_decisions
from lsp2py_runtime.structure.groups import CollectionFamily, find_structures

# With fewer collections there is little to combine, and with more elements the MIP is too slow.
FEWEST_COLLECTIONS = 5
MOST_ELEMENTS = 600


@dataclass(frozen=True)
class Kind:
    """Interchangeable collections. The constraints and the costs are those of the first."""

    members: list[Term]
    constraints: list[Term]
    # For each cost, what the collection adds to it.
    addends: list[list[Addend]]


@dataclass(frozen=True)
class Separable:
    family: CollectionFamily
    kinds: list[Kind]


def find_separable(problem: Problem) -> Separable | None:
    if len(problem.decisions) < FEWEST_COLLECTIONS or not all(x.lengths for x in problem.decisions):
        return None
    structures = find_structures(problem)
    if len(structures.families) != 1 or structures.families[0].size > MOST_ELEMENTS:
        return None
    owners = only_decisions(problem.terms)
    constraints: dict[Term | None, list[Term]] = defaultdict(list)
    addends: dict[Term | None, list[list[Addend]]] = defaultdict(
        lambda: [[] for _ in problem.costs]
    )
    for constraint in structures.other_constraints:
        constraints[owners.get(constraint)].append(constraint)
    for index, cost in enumerate(problem.costs):
        for weight, term in inner_addends(cost)[0]:
            addends[owners.get(term)][index].append((weight, term))
    if None in constraints or None in addends:
        return None
    kinds: dict[Hashable, Kind] = {}
    for member in structures.families[0].members:
        kind = Kind([], constraints[member], addends[member])
        kinds.setdefault(_key_of(kind), kind).members.append(member)
    return Separable(structures.families[0], list(kinds.values()))


def _key_of(kind: Kind) -> Hashable:
    terms = [term for addends in kind.addends for _, term in addends]
    weights = tuple(tuple(weight for weight, _ in addends) for addends in kind.addends)
    return structural_key([*kind.constraints, *terms])[0], weights
