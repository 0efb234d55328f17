"""Choosing what a step takes out: strings near one element, or a whole collection."""

from __future__ import annotations

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.kernels.evaluate.collections import (
    count_of,
    exchange,
    item_at,
    locate,
    owner_of,
    position_of,
)
from lsp2py_runtime.engines.local.kernels.moves.picking import source_under
from lsp2py_runtime.engines.local.kernels.recreate.routes import (
    family_of,
    has_prizes,
    list_as_loose,
    partner_of,
    take_out,
)
from lsp2py_runtime.engines.local.kernels.recreate.survey import survey
from lsp2py_runtime.engines.local.kernels.recreate.timelines import may_join
from lsp2py_runtime.engines.local.kernels.rng import coin, happens, random_below, random_fraction
from lsp2py_runtime.engines.local.recreate_state import Care, Fleet
from lsp2py_runtime.engines.local.state import NONE, Search


@kernel
def _holder(search: Search, fleet: Fleet, element: int) -> int:
    """A collection of the fleet that holds an element, or NONE."""
    count = fleet.end_family - fleet.first_family
    index = fleet.first_family + (random_below(search.rng, count) if count > 1 else 0)
    for _ in range(count):
        family = search.families[index]
        if owner_of(search, family, element) != family.pool:
            return owner_of(search, family, element)
        index = index + 1 if index + 1 < fleet.end_family else fleet.first_family
    return NONE


@kernel
def _place_of(search: Search, owner: int, element: int) -> int:
    return position_of(search, family_of(search, owner), element)


@kernel
def _random_route(search: Search, fleet: Fleet) -> int:
    return fleet.first_route + random_below(search.rng, fleet.end_route - fleet.first_route)


@kernel
def _next_in_sweep(search: Search, fleet: Fleet) -> int:
    """Steps near the last ones find their arcs and their lists in the processor's cache."""
    state, family = search.recreation, search.families[fleet.first_family]
    if family.neighbour_count == 0:
        return random_below(search.rng, fleet.size)
    state.swept += happens(search.rng, tuning.SWEEP_PACE)
    return search.neighbours[family.sweep + state.swept % fleet.size]


@kernel
def next_seed(search: Search, fleet: Fleet) -> int:
    """An element; now and then one that a violated constraint is about, or a late one."""
    if search.violated_count > 0 and happens(search.rng, tuning.AIMED_SHARE):
        violated = search.violated[random_below(search.rng, search.violated_count)]
        source = search.cells[source_under(search, search.constraints[violated].cell)]
        if fleet.first_route <= source.collection < fleet.end_route:
            count = count_of(search, source.collection)
            if source.element != NONE:
                return source.element
            if count > 0:
                return item_at(search, source.collection, random_below(search.rng, count))
    for _ in range(tuning.DRAWS_FOR_A_LATE_ELEMENT):
        late = search.recreation.routes[_random_route(search, fleet)].late_element
        if late != NONE:
            return late
    return _next_in_sweep(search, fleet)


@kernel
def _near(search: Search, fleet: Fleet, seed: int, rank: int) -> int:
    """The seed, then its neighbours in order, then any element."""
    family = search.families[fleet.first_family]
    if rank == 0:
        return seed
    if rank <= family.neighbour_count:
        return search.neighbours[family.first_neighbour + seed * family.neighbour_count + rank - 1]
    return random_below(search.rng, fleet.size)


@kernel
def _take_partners(search: Search, owner: int, pooled_before: int) -> None:
    """A pair leaves together."""
    family = family_of(search, owner)
    for place in range(pooled_before, count_of(search, family.pool)):
        partner = partner_of(search.recreation, item_at(search, family.pool, place))
        if partner != NONE and owner_of(search, family, partner) != family.pool:
            holder, position = locate(search, family, partner)
            take_out(search, holder, position, 1)


@kernel
def _remove(search: Search, fleet: Fleet, owner: int, start: int, count: int) -> None:
    pooled = count_of(search, family_of(search, owner).pool)
    take_out(search, owner, start, count)
    if fleet.partners != NONE:
        _take_partners(search, owner, pooled)


@kernel
def _remove_string(search: Search, fleet: Fleet, owner: int, element: int, length: int) -> None:
    """Half of the strings leave a part in their middle in place."""
    rng, count = search.rng, count_of(search, owner)
    if not search.collections[owner].is_ordered:
        _remove(search, fleet, owner, _place_of(search, owner, element), 1)
        for _ in range(min(length - 1, count_of(search, owner))):
            if count_of(search, owner) > 0:
                _remove(search, fleet, owner, random_below(rng, count_of(search, owner)), 1)
        return
    spared = 0
    if 1 < length < count and fleet.partners == NONE and coin(rng):
        spared = 1
        while length + spared < count and happens(rng, tuning.SPARED_GROWTH):
            spared += 1
    position, whole = _place_of(search, owner, element), length + spared
    lowest, highest = max(position - whole + 1, 0), min(position, count - whole)
    start = lowest + random_below(rng, highest - lowest + 1)
    if spared > 0:
        head = 1 + random_below(rng, length - 1)
        _remove(search, fleet, owner, start + head + spared, length - head)
        length = head
    _remove(search, fleet, owner, start, length)


@kernel
def _are_concurrent(
    search: Search, one: tuple[int, int], other: tuple[int, int], reach: int
) -> bool:
    """Whether two lists pass two gaps at about the same time, give or take so many stops."""
    state = search.recreation
    route, other_route = state.routes[one[0]], state.routes[other[0]]
    leads = may_join(state, route, max(one[1] - reach, 0), other_route, other[1] + reach)
    return leads and may_join(state, other_route, max(other[1] - reach, 0), route, one[1] + reach)


@kernel
def _remove_strings(search: Search, fleet: Fleet, seed: int, used: int, placed: int) -> None:
    """One string from each of a few collections; or from the same, if there are few.

    Strings that are near in space but far apart in time could not trade elements.
    """
    state, rng = search.recreation, search.rng
    removed = tuning.MEAN_REMOVED
    # A pair counts as two.
    size = 1 if fleet.partners == NONE else 2
    longest = min(removed, placed / used)
    strings = int(1 + random_fraction(rng) * (4 * removed / (1 + longest) - 1) / size)
    repeats = happens(rng, tuning.ROUTES_FOR_REPEATED_STRINGS / used)
    state.scan += 1
    home = _holder(search, fleet, seed)
    is_timed = home != NONE and happens(rng, tuning.CONCURRENT_RUIN_SHARE)
    place = (home, _place_of(search, home, seed) if is_timed else 0)
    for rank in range(tuning.RUIN_NEIGHBOURS):
        element = _near(search, fleet, seed, rank)
        owner = _holder(search, fleet, element)
        if owner == NONE or (state.routes[owner].near_in == state.scan and not repeats):
            continue
        there = (owner, _place_of(search, owner, element))
        if is_timed and not _are_concurrent(search, place, there, tuning.CONCURRENT_STOPS):
            continue
        state.routes[owner].near_in = state.scan
        length = int(1 + random_fraction(rng) * min(longest, count_of(search, owner)))
        _remove_string(search, fleet, owner, element, min(length, count_of(search, owner)))
        strings -= 1
        if strings <= 0:
            return


@kernel
def _remove_route(search: Search, fleet: Fleet, seed: int) -> None:
    """The seed's collection, or a smaller one."""
    owner, other = _holder(search, fleet, seed), _random_route(search, fleet)
    if owner == NONE or 0 < count_of(search, other) < count_of(search, owner):
        owner = other
    if 0 < count_of(search, owner) <= tuning.LARGEST_EMPTIED_COLLECTION:
        _remove(search, fleet, owner, 0, count_of(search, owner))


@kernel
def _exchange_tails(search: Search, owner: int, cut: int, other: int, other_cut: int) -> None:
    """A change that no insertions would make. The strings then come out around the new joints."""
    if owner == other or search.collections[owner].family != search.collections[other].family:
        return
    tail = (owner, cut, count_of(search, owner) - cut, False)
    if exchange(search, tail, (other, other_cut, count_of(search, other) - other_cut, False)):
        for each in (owner, other):
            search.recreation.routes[each].is_edited = 1
            survey(search, each)


@kernel
def _cross(search: Search, fleet: Fleet, owner: int, seed: int) -> None:
    """Lead the seed on to a near element of another list, or end its list there."""
    cut, other = _place_of(search, owner, seed) + 1, _random_route(search, fleet)
    if count_of(search, other) == 0 and happens(search.rng, tuning.SPLIT_SHARE):
        _exchange_tails(search, owner, cut, other, 0)
        return
    for _ in range(tuning.DRAWS_FOR_A_CROSSING):
        near = _near(search, fleet, seed, 1 + random_below(search.rng, tuning.NEIGHBOURS))
        other = _holder(search, fleet, near)
        if other != NONE and other != owner:
            other_cut = _place_of(search, other, near)
            if _are_concurrent(search, (owner, cut), (other, other_cut), 1):
                _exchange_tails(search, owner, cut, other, other_cut)
                return


@kernel
def _add_newcomers(search: Search, fleet: Fleet, seed: int) -> None:
    """Elements near the seed that are in no collection. They are listed before any is taken out."""
    state = search.recreation
    wanted = 1 + random_below(search.rng, tuning.MOST_NEWCOMERS)
    for rank in range(min(tuning.RUIN_NEIGHBOURS, fleet.size)):
        element = _near(search, fleet, seed, rank)
        follows = (
            fleet.partners != NONE and state.partners[fleet.partners + element].is_earlier != 0
        )
        if not follows and _holder(search, fleet, element) == NONE:
            list_as_loose(state, element, NONE, 0.0)
            if state.loose_count == wanted:
                return


@kernel
def _remove_other_visits(search: Search, fleet: Fleet) -> None:
    """Where several collections may hold an element, it is to be shared out anew."""
    state = search.recreation
    for index in range(state.loose_count):
        element = state.loose[index].element
        owner = _holder(search, fleet, element)
        while owner != NONE and state.loose_count + 2 < len(state.loose):
            position = _place_of(search, owner, element)
            _remove(search, fleet, owner, position, 1)
            owner = _holder(search, fleet, element)


@kernel
def ruin(search: Search, fleet: Fleet, seed: int, used: int, placed: int) -> None:
    """So many collections hold so many elements."""
    state, rng = search.recreation, search.rng
    if not fleet.is_closed and (state.care != Care.NONE or has_prizes(state)):
        _add_newcomers(search, fleet, seed)
    if used == 0:
        return
    owner = _holder(search, fleet, seed)
    if happens(rng, tuning.EMPTYING_SHARE):
        _remove_route(search, fleet, seed)
    elif state.routes[fleet.first_route].tie_count == 0 and owner != NONE:
        if happens(rng, tuning.WHOLE_EXCHANGE_SHARE):
            _exchange_tails(search, owner, 0, _random_route(search, fleet), 0)
        elif fleet.partners == NONE and happens(rng, tuning.TAIL_EXCHANGE_SHARE):
            _cross(search, fleet, owner, seed)
    _remove_strings(search, fleet, seed, used, placed)
    if state.may_split or (fleet.is_shared and state.care != Care.NONE and coin(rng)):
        _remove_other_visits(search, fleet)
