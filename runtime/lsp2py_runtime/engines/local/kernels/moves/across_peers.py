"""Moves across like families of collections, such as the rounds of a tournament.

Each keeps much of what constraints between the families ask, where a move within one would not.
"""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local.jit.primitives import entry, kernel
from lsp2py_runtime.engines.local.kernels.evaluate.collections import (
    exchange,
    locate,
    replace,
    set_aside,
    swap_within,
)
from lsp2py_runtime.engines.local.kernels.evaluate.journal import is_in_this_move
from lsp2py_runtime.engines.local.kernels.evaluate.penalties import current_shortfall
from lsp2py_runtime.engines.local.kernels.evaluate.propagation import propagate
from lsp2py_runtime.engines.local.kernels.moves.picking import segment_length, source_under
from lsp2py_runtime.engines.local.kernels.rng import (
    coin,
    random_below,
)
from lsp2py_runtime.engines.local.state import NONE, CellConstraint, Family, Search


@kernel
def _random_family(search: Search) -> Family:
    owner = search.decided_collections[random_below(search.rng, len(search.decided_collections))]
    return search.families[search.collections[owner].family]


@kernel
def _swap_elements(search: Search, family: Family, one: int, other: int) -> bool:
    owner, position = locate(search, family, one)
    other_owner, other_position = locate(search, family, other)
    if owner != other_owner:
        return exchange(
            search, (owner, position, 1, False), (other_owner, other_position, 1, False)
        )
    is_ordered = search.collections[owner].is_ordered != 0
    return is_ordered and swap_within(search, owner, position, other_position)


@kernel
def _are_together(search: Search, family: Family, one: int, other: int, block: int) -> bool:
    """In one collection and, in a list, in one block of so many places."""
    owner, position = locate(search, family, one)
    other_owner, other_position = locate(search, family, other)
    is_near = position // block == other_position // block
    return owner == other_owner and (is_near or not search.collections[owner].is_ordered)


@entry
def propose_relabelling(search: Search) -> int:
    """Two elements trade places: wherever they are together, wherever not, or in some families."""
    search.price_limit = math.inf
    family, manner = _random_family(search), random_below(search.rng, 4)
    one, other = random_below(search.rng, family.size), random_below(search.rng, family.size)
    block, has_changed = 1 + segment_length(search, family.size), False
    first, count = 0, family.peer_count
    if manner == 3:
        first, count = random_below(search.rng, count), 1 + segment_length(search, count - 1)
    for step in range(count if one != other else 0):
        peer = search.families[family.first_peer + (first + step) % family.peer_count]
        if manner >= 2 or _are_together(search, peer, one, other, block) == (manner == 0):
            has_changed |= _swap_elements(search, peer, one, other)
    return has_changed


@kernel
def _peer_adding_to(search: Search, constraint: CellConstraint, family: Family) -> int:
    """A peer that adds to a sum which is too high, and that this move has not touched; or NONE."""
    total = search.cells[constraint.cell]
    for place in range(total.first_input, total.end_input):
        addend = search.inputs[place]
        if addend.coefficient > 0 and search.memory[addend.cell] > 0:
            owner = search.cells[source_under(search, addend.cell)].collection
            if owner != NONE and not is_in_this_move(search, search.collections[owner].cell):
                peer = search.collections[owner].family
                if search.families[peer].first_peer == family.first_peer:
                    return peer
    return NONE


@kernel
def _next_in_chain(search: Search, family: Family) -> int:
    for place in range(search.repriced_count):
        constraint = search.constraints[search.repriced[place]]
        is_equality = constraint.low == constraint.high and constraint.violation_before == 0
        if is_equality and current_shortfall(search, constraint) < 0:
            peer = _peer_adding_to(search, constraint, family)
            if peer != NONE:
                return peer
    return NONE


@entry
def propose_chain(search: Search) -> int:
    """Two elements trade places in one family, and then wherever that has made a duplicate."""
    search.price_limit = math.inf
    family = _random_family(search)
    one, other = random_below(search.rng, family.size), random_below(search.rng, family.size)
    if one == other or not _swap_elements(search, family, one, other):
        return False
    for _ in range(family.peer_count):
        propagate(search)
        peer = _next_in_chain(search, family)
        if peer == NONE or not _swap_elements(search, search.families[peer], one, other):
            break
    return True


@kernel
def _swap_permutations(search: Search, one: Family, other: Family) -> bool:
    if not one.is_closed or max(one.member_count, other.member_count) > 1:
        return False
    size = one.size
    set_aside(search, one.first_member, 0, size, False, 0)
    set_aside(search, other.first_member, 0, size, False, size)
    replace(search, one.first_member, 0, size, size, size)
    replace(search, other.first_member, 0, size, 0, size)
    return True


@entry
def propose_reordering(search: Search) -> int:
    """Two permutations trade their contents, or a run of them is reversed."""
    family = _random_family(search)
    first, last = (
        random_below(search.rng, family.peer_count),
        random_below(search.rng, family.peer_count),
    )
    first, last = family.first_peer + min(first, last), family.first_peer + max(first, last)
    has_changed = False
    for step in range((last - first + 1) // 2 if coin(search.rng) else int(first < last)):
        has_changed |= _swap_permutations(
            search, search.families[first + step], search.families[last - step]
        )
    return has_changed
