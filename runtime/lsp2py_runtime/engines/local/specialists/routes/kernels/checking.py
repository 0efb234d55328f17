"""Asking the general evaluator about the constraints and costs that routing does not know."""

from __future__ import annotations

from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.specialists.common.callback_kernels import (
    copy_score,
    is_within,
    measure,
    place,
)
from lsp2py_runtime.engines.local.specialists.routes.state import Fleet, Insertion
from lsp2py_runtime.engines.local.state import NONE


@kernel
def _place(fleet: Fleet, collection: int, position: int, element: int) -> None:
    place(fleet.callback, collection, position, fleet.elements[element].label)


@kernel
def _park(fleet: Fleet, element: int) -> None:
    _place(fleet, fleet.pool, len(fleet.elements), element)


@kernel
def park_loose(fleet: Fleet) -> None:
    for index in range(fleet.loose_count):
        if fleet.elements[fleet.loose[index]].old_route != NONE:
            _park(fleet, fleet.loose[index])


@kernel
def mirror_step(fleet: Fleet) -> None:
    """Replay on the evaluator callback a step that was made without it."""
    park_loose(fleet)
    for index in range(fleet.changed_count):
        route = fleet.routes[fleet.changed[index]]
        for position in range(route.count):
            element = fleet.stops[route.base + position]
            if fleet.elements[element].moved_at == fleet.step:
                _place(fleet, route.collection, position, element)


@kernel
def _mirror_insertion(fleet: Fleet, insertion: Insertion, element: int) -> None:
    collection, partner = fleet.routes[insertion.route].collection, fleet.elements[element].partner
    if partner != NONE:
        _place(fleet, collection, insertion.second_gap, partner)
    _place(fleet, collection, insertion.gap, element)


@kernel
def _park_with_partner(fleet: Fleet, element: int) -> None:
    _park(fleet, element)
    if fleet.elements[element].partner != NONE:
        _park(fleet, fleet.elements[element].partner)


@kernel
def choose_by_trial(fleet: Fleet, element: int, may_stay_out: bool) -> int:
    """Try the insertions on the callback, cheapest first, until none can beat the best so far.

    Gives the rank of the best, or NONE; the callback is left with that one made.
    """
    callback, chosen = fleet.callback, NONE
    measure(callback)
    copy_score(callback.measured, fleet.start_score)
    copy_score(callback.measured, fleet.trial_score)
    saved = fleet.elements[element].absence_cost if may_stay_out else 0.0
    for rank in range(fleet.insertion_count):
        insertion = fleet.insertions[rank]
        _mirror_insertion(fleet, insertion, element)
        measure(callback)
        is_forced = chosen == NONE and not may_stay_out
        if is_forced or not is_within(fleet.trial_score, callback.measured, 0.0):
            copy_score(callback.measured, fleet.trial_score)
            chosen = rank
        next_price = fleet.insertions[min(rank + 1, fleet.insertion_count - 1)].price - saved
        is_settled = is_within(
            fleet.trial_score, fleet.start_score, next_price + 1e-4 * abs(next_price)
        )
        if is_settled and chosen == rank:
            return chosen
        _park_with_partner(fleet, element)
        if is_settled:
            break
    if chosen != NONE:
        _mirror_insertion(fleet, fleet.insertions[chosen], element)
    return chosen
