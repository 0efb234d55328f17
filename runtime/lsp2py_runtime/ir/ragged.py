"""Lists of different lengths that stand end to end in one array."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.int64]


def places_between(first: Any, end: Any) -> Indices:
    counts = (end - first).astype(np.int64)
    places: Indices = np.repeat(first - counts.cumsum() + counts, counts)
    places += np.arange(len(places))
    return places


def owners_of(lengths: Any) -> Indices:
    """For each item, the number of its list."""
    return np.arange(len(lengths)).repeat(lengths)


def stable_order(numbers: Indices) -> Indices:
    """A stable `argsort` for numbers of 31 bits. Sorting values is several times as quick."""
    keys: Indices = numbers.astype(np.int64) << 32
    keys |= np.arange(len(keys))
    keys.sort()
    keys &= 2**32 - 1
    return keys


def pieces(items: Iterable[Any], lengths: Any) -> list[tuple[Any, ...]]:
    return list(map(tuple, map(islice, repeat(iter(items)), lengths.tolist())))


def records(record: Any, *columns: Iterable[Any]) -> list[Any]:
    """Named tuples, without a call of their constructor in Python."""
    return list(map(tuple.__new__, repeat(record), zip(*columns, strict=True)))


def first_disjoint(members: Indices, lengths: Any) -> NDArray[np.bool_]:
    """Take each list in turn that shares no member with one taken before. Gives which are."""
    owners, count = owners_of(lengths), len(lengths)
    first_owners = np.full(members.max(initial=0) + 1, count)
    np.minimum.at(first_owners, members, owners)
    rivals = first_owners[members]
    # Most lists are the first to have each of their members, or share one with such a list.
    is_taken = np.ones(count, np.bool_)
    is_taken[owners[rivals != owners]] = False
    is_open = np.ones(count, np.bool_)
    is_open[owners[is_taken[rivals]]] = False
    used: set[int] = set()
    undecided = pieces(members[is_open[owners]].tolist(), lengths[is_open])
    for number, piece in zip(np.flatnonzero(is_open).tolist(), undecided, strict=True):
        if used.isdisjoint(piece):
            used.update(piece)
            is_taken[number] = True
    return is_taken
