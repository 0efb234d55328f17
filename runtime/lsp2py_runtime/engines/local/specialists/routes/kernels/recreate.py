"""SISR's recreate step: greedy insertion of the removed elements, one by one."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.kernels.rng import happens, random_below, random_fraction
from lsp2py_runtime.engines.local.specialists import tuning
from lsp2py_runtime.engines.local.specialists.routes.kernels.checking import (
    choose_by_trial,
    park_loose,
)
from lsp2py_runtime.engines.local.specialists.routes.kernels.edits import put_in
from lsp2py_runtime.engines.local.specialists.routes.kernels.scan import find_insertions
from lsp2py_runtime.engines.local.specialists.routes.kernels.timing import retime
from lsp2py_runtime.engines.local.specialists.routes.state import Element, Fleet
from lsp2py_runtime.engines.local.state import NONE


@kernel
def _sort_key(fleet: Fleet, element: Element, order: int) -> float:
    """Of 11 orders, 4 are random, 4 put the bulky first, 2 the remote and 1 the near."""
    if order < 4:
        return random_fraction(fleet.rng)
    if order < 8:
        return -element.bulk
    return -element.remoteness if order < 10 else element.remoteness


@kernel
def _sort_loose(fleet: Fleet) -> None:
    loose, order = fleet.loose, random_below(fleet.rng, 11)
    for rank in range(fleet.loose_count):
        index = loose[rank]
        key = _sort_key(fleet, fleet.elements[index], order)
        fleet.elements[index].sort_key = key
        while rank > 0 and fleet.elements[loose[rank - 1]].sort_key > key:
            loose[rank] = loose[rank - 1]
            rank -= 1
        loose[rank] = index


@kernel
def _absence_cost(fleet: Fleet, element: Element) -> float:
    return element.absence_cost + (
        0.0 if element.partner == NONE else fleet.elements[element.partner].absence_cost
    )


@kernel
def _insert(fleet: Fleet, index: int, is_guided: bool, is_eager: bool) -> None:
    element = fleet.elements[index]
    find_insertions(fleet, index, len(fleet.insertions) if is_guided else 1)
    if fleet.insertion_count == 0:
        return
    worth = math.inf if is_eager else _absence_cost(fleet, element)
    rank = 0 if fleet.insertions[0].price < worth else NONE
    if is_guided:
        rank = choose_by_trial(fleet, index, worth < math.inf)
    if rank != NONE:
        insertion = fleet.insertions[rank]
        if element.partner != NONE:
            put_in(fleet, insertion.route, insertion.second_gap, element.partner)
        put_in(fleet, insertion.route, insertion.gap, index)
        retime(fleet, fleet.routes[insertion.route])


@kernel
def recreate(fleet: Fleet, is_guided: bool, most_missing: int) -> int:
    """Gives how many that must be visited found no place. It stops once they are too many."""
    _sort_loose(fleet)
    if is_guided:
        park_loose(fleet)
    # A group of visits may pay where none of them would alone.
    eager = 0
    if fleet.has_optional_visits and happens(fleet.rng, tuning.EAGER_SHARE):
        eager = 1 + random_below(fleet.rng, fleet.loose_count)
    missing = 0
    for rank in range(fleet.loose_count):
        element = fleet.elements[fleet.loose[rank]]
        if not element.follows and element.route == NONE:
            _insert(fleet, fleet.loose[rank], is_guided, rank < eager)
            missing += element.route == NONE and _absence_cost(fleet, element) == math.inf
            if missing > most_missing:
                break
    return missing
