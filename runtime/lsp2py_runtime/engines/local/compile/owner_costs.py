"""Finding the part of a cost that prices each item by its owner alone."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.compile.linear_rows import constraint_rows, last_cost_row
from lsp2py_runtime.engines.local.compile.network import Network
from lsp2py_runtime.engines.local.jit.records import Float32, Int32, Vector
from lsp2py_runtime.engines.local.move_state import ItemKind, OwnerCosts
from lsp2py_runtime.ir.addends import addends_of
from lsp2py_runtime.ir.builder import Addend
from lsp2py_runtime.ir.terms import Term
from lsp2py_runtime.model.ops import Op

# With fewer owners, a random one is as good a guess.
_FEWEST_OWNERS = 4


def owner_cost_tables(network: Network) -> OwnerCosts:
    """For the last cost. It has no items if the model has no such part."""
    if len(network.shared["groups"]):
        return _of_groups(network)
    if not network.collections.families and Op.AT not in network.problem.operators:
        return OwnerCosts()
    addends = [
        (w, x) for w, x in addends_of(network.problem.costs[len(network.goals) - 1]) if x.operands
    ]
    return _of_sets(network, addends) if network.collections.families else _of_integers(addends)


def _of_groups(network: Network) -> OwnerCosts:
    groups, count = network.shared["groups"].array, len(network.decisions)
    size = int(np.bincount(groups["size"]).argmax())
    items = np.flatnonzero((groups["size"] == size) & (groups["is_optional"] == 0))
    if len(items) < 2 or size < _FEWEST_OWNERS:
        return OwnerCosts()
    members = network.shared["group_members"].array[
        groups["first_member"][items, None] + np.arange(size)
    ]
    cost, rows = last_cost_row(network), network.derived(constraint_rows)
    costs = np.bincount(cost.decisions, cost.coefficients, count)[members]
    loads = np.bincount(rows.decisions, np.abs(rows.coefficients), count)[members].mean(axis=1)
    return _tables(ItemKind.GROUP, items, costs, loads)


def _of_sets(network: Network, addends: list[Addend]) -> OwnerCosts:
    index, family = max(enumerate(network.collections.families), key=lambda x: x[1].size)
    owner_of = {member: owner for owner, member in enumerate(family.members)}
    is_small = family.size * len(owner_of) <= tuning.MOST_OWNER_COSTS
    if not (family.is_closed and family.members[0].op is Op.SET and is_small):
        return OwnerCosts()
    costs = np.zeros((family.size, len(owner_of)))
    for weight, term in addends:
        subject, key = term.operands[0], term.operands[-1]
        if term.op is Op.ELEMENT_SUM and subject in owner_of:
            costs[:, owner_of[subject]] += weight * key.data[: family.size]
        elif term.op is Op.CONTAINS and subject in owner_of and _is_element(key, family.size):
            costs[key.data, owner_of[subject]] += weight
        elif _is_look_up(term) and key.op is Op.FIND and len(subject.data) >= len(owner_of):
            collections, element = key.operands
            if collections.operands == family.members and _is_element(element, family.size):
                costs[element.data] += weight * subject.data[: len(owner_of)]
    limited = (x.term for x in network.limits if x.term.op is Op.ELEMENT_SUM)
    loads = next((x.operands[1].data for x in limited if x.operands[0] in owner_of), 0)
    return _tables(ItemKind.ELEMENT, np.arange(family.size), costs, loads, family=index)


def _of_integers(addends: list[Addend]) -> OwnerCosts:
    by_size: dict[int, dict[int, Any]] = defaultdict(lambda: defaultdict(float))
    for weight, term in addends:
        if _is_look_up(term) and (index := term.operands[1]).op is Op.INT and not term.partial:
            row = term.operands[0].data[int(index.bounds.low) : int(index.bounds.high) + 1]
            by_size[len(row)][index.data] += weight * row
    if not by_size:
        return OwnerCosts()
    rows = max(by_size.values(), key=len)
    return _tables(ItemKind.INTEGER, np.array(list(rows)), np.array(list(rows.values())), 0)


def _is_element(term: Term, size: int) -> bool:
    return term.is_constant and not term.is_double and 0 <= term.data < size


def _is_look_up(term: Term) -> bool:
    return term.op is Op.AT and term.operands[0].op is Op.TABLE and term.operands[0].data.ndim == 1


def _tables(
    kind: ItemKind, items: NDArray[Any], costs: NDArray[Any], loads: Any, family: int = 0
) -> OwnerCosts:
    owner_count = costs.shape[1]
    # Where items rank the owners alike, the ranking says nothing of an item.
    if (
        len(items) < 2
        or owner_count < _FEWEST_OWNERS
        or not np.ptp(costs - costs[:, :1], axis=0).any()
    ):
        return OwnerCosts()
    costs = np.clip(np.nan_to_num(costs), -1e30, 1e30)
    cheap_count = min(tuning.CHEAP_OWNERS, owner_count)
    cheap = np.argsort(costs, axis=1, kind="stable")[:, :cheap_count]
    order = np.argsort(cheap.ravel(), kind="stable")
    return OwnerCosts(
        kind=kind,
        family=family,
        items=Vector.of(Int32, items),
        loads=Vector.of(Float32, np.broadcast_to(np.ravel(loads)[: len(items)], len(items))),
        owner_count=owner_count,
        costs=Vector.of(Float32, costs.ravel()),
        cheap_count=cheap_count,
        cheap_owners=Vector.of(Int32, cheap.ravel()),
        first_candidates=Vector.of(
            Int32, np.searchsorted(cheap.ravel()[order], range(owner_count + 1))
        ),
        candidates=Vector.of(Int32, order // cheap_count),
    )
