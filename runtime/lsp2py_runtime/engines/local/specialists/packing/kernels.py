"""Packing into one bin fewer. All but two of the bins trade items with a pool, and grow as full as
they can, until the pool fits in those two (after Buljubasic and Vasquez 2016)."""

from __future__ import annotations

from lsp2py_runtime.engines.local.jit.primitives import entry, kernel
from lsp2py_runtime.engines.local.jit.records import Vector
from lsp2py_runtime.engines.local.kernels.rng import random_allowance, random_below, random_fraction
from lsp2py_runtime.engines.local.specialists import tuning
from lsp2py_runtime.engines.local.specialists.packing.state import Bundle, Packer
from lsp2py_runtime.engines.local.state import NONE


@kernel
def _put(packer: Packer, item: int, to: int) -> None:
    if item == len(packer.owners):
        return
    owner, kinds = packer.owners[item], packer.kinds
    if packer.first_items[owner] == item:
        packer.first_items[owner] = packer.next_items[item]
    else:
        before = packer.first_items[owner]
        while packer.next_items[before] != item:
            before = packer.next_items[before]
        packer.next_items[before] = packer.next_items[item]
    packer.owners[item], packer.next_items[item] = to, packer.first_items[to]
    packer.first_items[to] = item
    for kind in range(kinds):
        packer.rooms[owner * kinds + kind] += packer.weights[item * kinds + kind]
        packer.rooms[to * kinds + kind] -= packer.weights[item * kinds + kind]


@kernel
def _set_bundle(packer: Packer, bundle: Bundle, one: int, other: int) -> None:
    bundle.one, bundle.other = one, other
    bundle.weight = packer.weights[one * packer.kinds] + packer.weights[other * packer.kinds]
    bundle.worth = packer.worths[one] + packer.worths[other]


@kernel
def _list_bundles(packer: Packer, owner: int, bundles: Vector[Bundle], first: int) -> int:
    """Each item and each pair of items of a bin, as far as there is room. Gives their end."""
    count, one, nothing = first, packer.first_items[owner], len(packer.owners)
    while one != NONE and count < len(bundles):
        _set_bundle(packer, bundles[count], one, nothing)
        count += 1
        one = packer.next_items[one]
    for index in range(first, count):
        for other_index in range(first, index):
            if count < len(bundles):
                _set_bundle(packer, bundles[count], bundles[index].one, bundles[other_index].one)
                count += 1
    return count


@kernel
def _fits(packer: Packer, owner: int, entering: Bundle, leaving: Bundle) -> bool:
    kinds, weights = packer.kinds, packer.weights
    for kind in range(1, kinds):
        change = weights[entering.one * kinds + kind] + weights[entering.other * kinds + kind]
        change -= weights[leaving.one * kinds + kind] + weights[leaving.other * kinds + kind]
        if change > packer.rooms[owner * kinds + kind]:
            return False
    return True


@kernel
def _best_trade(packer: Packer, owner: int, count: int, least: float) -> tuple[int, int]:
    """The bundles that leave and enter a bin to add most worth, if that is more than the least."""
    best, room = (NONE, NONE), packer.rooms[owner * packer.kinds]
    for index in range(count):
        leaving = packer.contents[index]
        space, bar = room + leaving.weight, leaving.worth + least
        for offer in range(packer.offer_count):
            entering = packer.offers[offer]
            is_better = (entering.weight <= space) & (entering.worth > bar)
            if is_better and _fits(packer, owner, entering, leaving):
                best, bar, least = (index, offer), entering.worth, entering.worth - leaving.worth
    return best


@kernel
def _fade_worth(packer: Packer, item: int, share: float) -> None:
    """Take back a share of the worth that an item has gained."""
    weight = packer.weights[item * packer.kinds]
    plain = weight * (1 + packer.bias * weight / packer.capacities[0])
    packer.worths[item] += share * (plain - packer.worths[item])


@kernel
def _release(packer: Packer, item: int) -> None:
    """An item loses the worth that it had gained, so it does not go straight back."""
    if item < len(packer.owners):
        _put(packer, item, packer.pool)
        _fade_worth(packer, item, 1.0)


@kernel
def _trade(packer: Packer, owner: int) -> bool:
    item = packer.first_items[owner]
    while item != NONE:
        _fade_worth(packer, item, tuning.WORTH_FADING)
        item = packer.next_items[item]
    count = _list_bundles(packer, owner, packer.contents, 1)
    index, offer = _best_trade(
        packer, owner, count, -packer.temperature * random_allowance(packer.rng)
    )
    if index == NONE:
        return False
    leaving, entering = packer.contents[index], packer.offers[offer]
    _release(packer, leaving.one)
    _release(packer, leaving.other)
    _put(packer, entering.one, owner)
    _put(packer, entering.other, owner)
    packer.offer_count = _list_bundles(packer, packer.pool, packer.offers, 0)
    return True


@kernel
def _raise_worths(packer: Packer) -> None:
    item = packer.first_items[packer.pool]
    while item != NONE:
        packer.worths[item] += (
            packer.growth * random_fraction(packer.rng) * packer.weights[item * packer.kinds]
        )
        item = packer.next_items[item]
    packer.offer_count = _list_bundles(packer, packer.pool, packer.offers, 0)


@kernel
def _take_room(packer: Packer, side: int, item: int) -> bool:
    kinds, rooms = packer.kinds, packer.spare_rooms
    for kind in range(kinds):
        if packer.weights[item * kinds + kind] > rooms[side * kinds + kind]:
            return False
    for kind in range(kinds):
        rooms[side * kinds + kind] -= packer.weights[item * kinds + kind]
    packer.sides[item] = side
    return True


@kernel
def _splits(packer: Packer, choices: int) -> bool:
    """Whether the pool fits in two bins, if each item prefers the one that its bit names."""
    for place in range(2 * packer.kinds):
        packer.spare_rooms[place] = packer.capacities[place % packer.kinds]
    item = packer.first_items[packer.pool]
    while item != NONE:
        if not (_take_room(packer, choices & 1, item) or _take_room(packer, ~choices & 1, item)):
            return False
        item, choices = packer.next_items[item], choices >> 1
    return True


@kernel
def _empties_pool(packer: Packer) -> bool:
    if packer.rooms[packer.pool * packer.kinds] < -packer.capacities[0]:
        return False
    for choices in range(0, 2 * tuning.SPLITS_TRIED, 2):
        if _splits(packer, choices):
            while packer.first_items[packer.pool] != NONE:
                item = packer.first_items[packer.pool]
                _put(packer, item, packer.bins + packer.sides[item])
            packer.bins += 2
            return True
    return False


@kernel
def _drop_lightest_bin(packer: Packer) -> None:
    lightest = 0
    for owner in range(packer.bins):
        if packer.rooms[owner * packer.kinds] > packer.rooms[lightest * packer.kinds]:
            lightest = owner
    packer.bins -= 1
    while packer.first_items[lightest] != NONE:
        _release(packer, packer.first_items[lightest])
    while packer.first_items[packer.bins] != NONE:
        _put(packer, packer.first_items[packer.bins], lightest)


@kernel
def _save_and_shrink(packer: Packer) -> None:
    packer.best_cost = packer.bins
    packer.improvements += 1
    for item in range(len(packer.owners)):
        packer.best[item] = packer.owners[item]
    for _ in range(min(3, packer.bins)):
        _drop_lightest_bin(packer)
    _raise_worths(packer)


@entry
def first_fit(packer: Packer) -> int:
    """Take the items in the pool's order, each into the first bin that has room."""
    entering, nothing = packer.offers[0], packer.contents[0]
    _set_bundle(packer, nothing, len(packer.owners), len(packer.owners))
    while packer.first_items[packer.pool] != NONE:
        _set_bundle(packer, entering, packer.first_items[packer.pool], len(packer.owners))
        owner = 0
        while owner < packer.bins and not (
            entering.weight <= packer.rooms[owner * packer.kinds]
            and _fits(packer, owner, entering, nothing)
        ):
            owner += 1
        _release(packer, entering.one)
        _put(packer, entering.one, owner)
        packer.bins = max(packer.bins, owner + 1)
    _save_and_shrink(packer)
    return 0


@entry
def go_to_best(packer: Packer, bins: int) -> int:
    """Python has put a solution with so many bins in `best`."""
    for item in range(len(packer.owners)):
        _put(packer, item, packer.best[item])
    packer.bins = bins
    _save_and_shrink(packer)
    return 0


@entry
def run(packer: Packer, moves: int) -> int:
    """A move is the best trade with one bin. It never aims at fewer than three bins."""
    made = 0
    while made < moves and packer.best_cost > max(packer.fewest, 3):
        made += 1
        if _trade(packer, random_below(packer.rng, packer.bins)) and _empties_pool(packer):
            _save_and_shrink(packer)
        packer.cursor = (packer.cursor + 1) % max(packer.bins, 1)
        if packer.cursor == 0:
            _raise_worths(packer)
    return made
