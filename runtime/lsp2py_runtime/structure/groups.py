"""Constraints that moves can keep true by construction, found from the terms alone."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.ir.ragged import first_disjoint, owners_of, pieces, places_between, records
from lsp2py_runtime.ir.rows import Rows, split_rows, with_rows
from lsp2py_runtime.ir.terms import Term
from lsp2py_runtime.model.links import Mask
from lsp2py_runtime.model.ops import COLLECTION_DECISIONS, Op
from lsp2py_runtime.model.types import LARGEST_INT
from lsp2py_runtime.structure.implicit_families import implicit_families

# Reading a member from an enum takes as long as ten other reads.
_EQ, _LINEAR = Op.EQ, Op.LINEAR
_COUNTING = frozenset({Op.EQ, Op.LEQ})
_WHOLE_DECISIONS = frozenset({Op.BOOL, Op.INT})


@dataclass(frozen=True)
class CollectionFamily:
    """Lists or sets that never share an element. In a closed family, each element is in one."""

    members: tuple[Term, ...]
    is_closed: bool

    @property
    def size(self) -> int:
        return self.members[0].lengths[0].longest


class OneHot(NamedTuple):
    """Booleans of which exactly one is set; or at most one, if the group is optional."""

    members: tuple[Term, ...]
    is_optional: bool


@dataclass(frozen=True)
class Structures:
    """No decision is in two of these. Every list and set is in a family, if only by itself."""

    families: list[CollectionFamily]
    one_hots: list[OneHot]
    other_constraints: Sequence[Term]


def _is_permutation(collection: Term) -> bool:
    return collection.lengths[0].shortest > 0


def _is_about_one_permutation(constraint: Term) -> bool:
    if constraint.op not in (Op.PARTITION, Op.COVER) or constraint.operands[0].op is not Op.ARRAY:
        return False
    members = constraint.operands[0].operands
    return len(members) == 1 and members[0].op is Op.LIST and _is_permutation(members[0])


def _family(constraint: Term) -> CollectionFamily | None:
    if (
        constraint.op not in (Op.PARTITION, Op.DISJOINT)
        or constraint.operands[0].op is not Op.ARRAY
    ):
        return None
    members = constraint.operands[0].operands
    if all(each.op in COLLECTION_DECISIONS and not _is_permutation(each) for each in members):
        return CollectionFamily(members, is_closed=constraint.op is Op.PARTITION)
    return None


def _one_hot(constraint: Term) -> OneHot | None:
    total, limit = constraint.operands
    if constraint.op is _EQ and total.is_constant:
        total, limit = limit, total
    members = total.operands
    if total.op is not _LINEAR or len(members) < 2 or not limit.is_constant:
        return None
    room = limit.data - total.data.constant
    if room <= 0 or total.data.coefficients.count(room) < len(members):
        return None
    for member in members:
        if member.op not in _WHOLE_DECISIONS or member.bounds != (0, 1):
            return None
    return OneHot(members, is_optional=constraint.op is not _EQ)


def _claim(members: Iterable[Term], taken: set[Term]) -> bool:
    wanted = list(members)
    if len(set(wanted)) < len(wanted) or not taken.isdisjoint(wanted):
        return False
    taken.update(wanted)
    return True


def _are_one_hots(rows: Rows) -> Mask:
    is_limited = (rows.lows == rows.highs) | (rows.lows == -LARGEST_INT)
    found: Mask = rows.is_binary & is_limited & (rows.highs > 0)
    owners = owners_of(rows.lengths)
    found[owners[rows.coefficients != rows.highs[owners]]] = False
    return found


def _one_hots(problem: Problem, kept: set[Term]) -> tuple[list[OneHot], Rows]:
    """Also gives the other rows. The other constraints that these account for join `kept`."""
    constraints, rows = split_rows(problem.constraints)
    stated = {x: found for x in constraints if x.op in _COUNTING and (found := _one_hot(x))}
    is_one_hot = _are_one_hots(rows)
    counts = rows.where(is_one_hot)

    def joined(of_terms: list[int], of_rows: Any) -> Any:
        return np.concatenate([np.array(of_terms, of_rows.dtype), of_rows])

    members = joined([x.data for each in stated.values() for x in each.members], counts.decisions)
    lengths = joined([len(each.members) for each in stated.values()], counts.lengths)
    is_optional = joined([x.is_optional for x in stated.values()], counts.lows < counts.highs)
    ends, order = lengths.cumsum(), is_optional.argsort(kind="stable")

    def members_of(groups: Any) -> Any:
        return members[places_between(ends[groups] - lengths[groups], ends[groups])]

    taken = order[first_disjoint(members_of(order), lengths[order])]
    is_taken = np.zeros(len(order), np.bool_)
    is_taken[taken] = True
    kept.update(compress(stated, is_taken))
    is_one_hot[is_one_hot.nonzero()] = is_taken[len(stated) :]
    groups = pieces(map(problem.decisions.__getitem__, members_of(taken).tolist()), lengths[taken])
    return records(OneHot, groups, is_optional[taken].tolist()), rows.where(~is_one_hot)


def _families(problem: Problem, kept: set[Term]) -> list[CollectionFamily]:
    """The constraints that they account for join `kept`."""
    taken: set[Term] = set()
    families = []
    for constraint in sorted(problem.constraints, key=lambda x: x.op is Op.DISJOINT):
        if _is_about_one_permutation(constraint):
            kept.add(constraint)
        elif (family := _family(constraint)) and _claim(family.members, taken):
            families.append(family)
            kept.add(constraint)
    for implicit in implicit_families(problem.constraints):
        if _claim(implicit.members, taken):
            families.append(CollectionFamily(implicit.members, implicit.is_closed))
            kept.update(implicit.kept)
    for decision in problem.decisions:
        if decision.op in COLLECTION_DECISIONS and decision not in taken:
            families.append(CollectionFamily((decision,), is_closed=_is_permutation(decision)))
    return families


def find_structures(problem: Problem) -> Structures:
    """Where structures overlap, the stronger kind wins, and then the one stated first."""
    kept: set[Term] = set()
    has_collections = not problem.decision_operators.isdisjoint(COLLECTION_DECISIONS)
    families = _families(problem, kept) if has_collections else []
    one_hots, rows = _one_hots(problem, kept)
    others = [x for x in problem.without_rows.constraints if x not in kept]
    return Structures(families, one_hots, with_rows(others, rows))
