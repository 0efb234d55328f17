"""Changing lists and sets. Every element always has one owner, so no edit breaks a partition."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.kernels.evaluate.journal import note_decision, write
from lsp2py_runtime.engines.local.kernels.evaluate.prices import (
    Segment,
    ends_of,
    exceeds_threshold,
    overload_price,
    splice_price,
)
from lsp2py_runtime.engines.local.kernels.evaluate.propagation import announce, set_value, wake
from lsp2py_runtime.engines.local.kernels.evaluate.sums import replace_addend
from lsp2py_runtime.engines.local.state import NONE, ChangeWord, Collection, Family, Search


@kernel
def count_of(search: Search, collection: int) -> int:
    return search.memory[search.collections[collection].sequence]


@kernel
def has_room(search: Search, collection: int, more: int) -> bool:
    """Only a member of a very large family may lack room; see `compile/rooms.py`."""
    return more <= 0 or count_of(search, collection) + more <= search.collections[collection].room


@kernel
def item_at(search: Search, collection: int, position: int) -> int:
    return search.memory[search.collections[collection].sequence + 1 + position]


@kernel
def owner_of(search: Search, family: Family, element: int) -> int:
    return search.memory[family.owners + element]


@kernel
def position_of(search: Search, family: Family, element: int) -> int:
    return search.memory[family.positions + element]


@kernel
def locate(search: Search, family: Family, element: int) -> tuple[int, int]:
    return owner_of(search, family, element), position_of(search, family, element)


@kernel
def is_banned(search: Search, owner: int, element: int) -> bool:
    bans = search.collections[owner].bans
    return bans != NONE and search.bans[bans + element] != 0


@kernel
def _bans_any(search: Search, owner: int, segment: Segment) -> bool:
    giver, start, count, _ = segment
    banned = 0
    for position in range(start, start + count * (search.collections[owner].bans != NONE)):
        banned += is_banned(search, owner, item_at(search, giver, position))
    return banned > 0


@kernel
def _tell(search: Search, table: int, entry: int, value: int) -> None:
    """Set the cell, if there is one, that watches an element or a position."""
    if table != NONE and search.watchers[table + entry] != NONE:
        set_value(search, search.watchers[table + entry], value)


@kernel
def _weigh(search: Search, collection: Collection, element: int, is_entering: bool) -> None:
    for index in range(collection.first_weighting, collection.end_weighting):
        weighting = search.weightings[index]
        weight = search.weights[weighting.first_weight + element]
        total = search.cells[weighting.cell]
        replace_addend(search, total, weight, int(not is_entering), int(is_entering), 0)
        wake(search, weighting.cell)


@kernel
def _hand_over(search: Search, family: Family, element: int, owner: int) -> None:
    giver = search.collections[owner_of(search, family, element)]
    taker = search.collections[owner]
    write(search, family.owners + element, owner)
    search.last_handed_over[element] = search.move
    _weigh(search, giver, element, False)
    _weigh(search, taker, element, True)
    _tell(search, giver.member_cells, element, 0)
    _tell(search, giver.position_cells, element, -1)
    _tell(search, taker.member_cells, element, 1)
    found_at = -1 if owner == family.pool else owner - family.first_member
    _tell(search, family.owner_cells, element, found_at)


@kernel
def _move_items(search: Search, collection: Collection, source: int, to: int, count: int) -> None:
    positions, items = search.families[collection.family].positions, collection.sequence + 1
    first, stride = (0, 1) if to < source else (count - 1, -1)
    for step in range(count):
        offset = first + stride * step
        element = search.memory[items + source + offset]
        write(search, items + to + offset, element)
        write(search, positions + element, to + offset)


@kernel
def tell_positions(search: Search, collection: Collection, start: int, stop: int) -> None:
    count = search.memory[collection.sequence]
    if collection.position_cells != NONE:
        for position in range(start, min(stop, count)):
            element = search.memory[collection.sequence + 1 + position]
            _tell(search, collection.position_cells, element, position)
    for position in range(start, min(stop, collection.watched_items)):
        element = search.memory[collection.sequence + 1 + position] if position < count else -1
        _tell(search, collection.item_cells, position, element)


@kernel
def _note_change(search: Search, words: int, head: int, tail: int) -> None:
    memory = search.memory
    if memory[words + ChangeWord.MOVE] == search.move:
        head = min(head, memory[words + ChangeWord.HEAD])
        tail = min(tail, memory[words + ChangeWord.TAIL])
    memory[words + ChangeWord.MOVE] = search.move
    memory[words + ChangeWord.HEAD], memory[words + ChangeWord.TAIL] = head, tail


@kernel
def splice(search: Search, owner: int, start: int, removed: int, source: int, added: int) -> None:
    """As `replace`, but the caller must `tell_positions`. After many edits, once is enough."""
    collection = search.collections[owner]
    family = search.families[collection.family]
    count = search.memory[collection.sequence]
    new_count, tail = count + added - removed, count - start - removed
    if collection.changes != NONE:
        _note_change(search, collection.changes, start, tail)
    if added != removed:
        if collection.is_ordered:
            _move_items(search, collection, start + removed, start + added, tail)
        elif added > removed:
            displaced = min(added - removed, tail)
            _move_items(search, collection, start + removed, new_count - displaced, displaced)
        else:
            fillers = min(removed - added, tail)
            _move_items(search, collection, count - fillers, start + added, fillers)
        write(search, collection.sequence, new_count)
        if collection.count_cell != NONE:
            announce(search, collection.count_cell, new_count)
    for offset in range(added):
        element = search.spare_items[source + offset]
        write(search, collection.sequence + 1 + start + offset, element)
        write(search, family.positions + element, start + offset)
        if owner_of(search, family, element) != owner:
            _hand_over(search, family, element, owner)
    if collection.cell != NONE:
        note_decision(search, collection.cell)
        announce(search, collection.cell, collection.sequence)


@kernel
def replace(search: Search, owner: int, start: int, removed: int, source: int, added: int) -> None:
    """Replace some items by those of `spare_items` from `source` on.

    The caller must go on to place each removed element somewhere.
    """
    stop = start + added if added == removed else count_of(search, owner) + max(added - removed, 0)
    splice(search, owner, start, removed, source, added)
    if search.collections[owner].cell != NONE:
        tell_positions(search, search.collections[owner], start, stop)


@kernel
def set_aside(search: Search, owner: int, start: int, count: int, flip: bool, to: int) -> None:
    """Copy items into `spare_items`, in reverse if asked."""
    items = search.collections[owner].sequence + 1 + start
    for offset in range(count):
        source = count - 1 - offset if flip else offset
        search.spare_items[to + offset] = search.memory[items + source]


@kernel
def reverse(search: Search, owner: int, start: int, stop: int) -> bool:
    if stop - start < 2:
        return False
    turned = ends_of(search, owner, start, stop - start, True)
    if exceeds_threshold(
        search, owner, splice_price(search, owner, start, stop - start, turned), 0.0, True
    ):
        return False
    set_aside(search, owner, start, stop - start, True, 0)
    replace(search, owner, start, stop - start, 0, stop - start)
    return True


@kernel
def slide(search: Search, owner: int, start: int, count: int, gap: int, flip: bool) -> bool:
    """Move a segment to the gap before position `gap` of the same list."""
    stop = start + count
    if start <= gap <= stop:
        return flip and reverse(search, owner, start, stop)
    price = splice_price(search, owner, start, count, (NONE, NONE))
    price += splice_price(search, owner, gap, 0, ends_of(search, owner, start, count, flip))
    if exceeds_threshold(search, owner, price, 0.0, flip and count > 1):
        return False
    if gap < start:
        set_aside(search, owner, start, count, flip, 0)
        set_aside(search, owner, gap, start - gap, False, count)
    else:
        set_aside(search, owner, stop, gap - stop, False, 0)
        set_aside(search, owner, start, count, flip, gap - stop)
    first, length = min(start, gap), max(stop, gap) - min(start, gap)
    replace(search, owner, first, length, 0, length)
    return True


@kernel
def swap_within(search: Search, owner: int, first: int, second: int) -> bool:
    if abs(first - second) < 2:
        return reverse(search, owner, min(first, second), max(first, second) + 1)
    one, other = item_at(search, owner, first), item_at(search, owner, second)
    price = splice_price(search, owner, first, 1, (other, other))
    price += splice_price(search, owner, second, 1, (one, one))
    if exceeds_threshold(search, owner, price, 0.0, False):
        return False
    search.spare_items[0], search.spare_items[1] = one, other
    replace(search, owner, first, 1, 1, 1)
    replace(search, owner, second, 1, 0, 1)
    return True


@kernel
def exchange(search: Search, one: Segment, other: Segment) -> bool:
    """Swap segments of two collections. Either segment may be empty."""
    owner, start, count, flip = one
    other_owner, other_start, other_count, other_flip = other
    if count + other_count == 0:
        return False
    incoming = ends_of(search, other_owner, other_start, other_count, other_flip)
    outgoing = ends_of(search, owner, start, count, flip)
    price = splice_price(search, owner, start, count, incoming)
    price += splice_price(search, other_owner, other_start, other_count, outgoing)
    turns_arcs = (flip and count > 1) or (other_flip and other_count > 1)
    if exceeds_threshold(search, owner, price, 0.0, turns_arcs):
        return False
    if price == price and search.price_limit < math.inf:
        overload = overload_price(search, one, other) + overload_price(search, other, one)
        if exceeds_threshold(search, owner, price, overload, turns_arcs):
            return False
    growth = other_count - count
    if not (has_room(search, owner, growth) and has_room(search, other_owner, -growth)):
        return False
    if _bans_any(search, owner, other) or _bans_any(search, other_owner, one):
        return False
    set_aside(search, owner, start, count, flip, 0)
    set_aside(search, other_owner, other_start, other_count, other_flip, count)
    replace(search, owner, start, count, count, other_count)
    replace(search, other_owner, other_start, other_count, 0, count)
    return True
