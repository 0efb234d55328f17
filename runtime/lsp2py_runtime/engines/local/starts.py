"""Making a starting solution obey the structures that moves keep, with few changes."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random

import numpy as np

from lsp2py_runtime.engines.local.compile.network import Network
from lsp2py_runtime.model.types import Value
from lsp2py_runtime.structure.groups import CollectionFamily, OneHot


def conforming(values: Sequence[Value], network: Network, random: Random) -> list[Value]:
    start = list(values)
    for family in network.structures.families:
        _share_out(start, family, random)
    for one_hot in _broken_groups(start, network):
        _choose_one(start, one_hot, random)
    return start


def _share_out(start: list[Value], family: CollectionFamily, random: Random) -> None:
    unplaced = set(range(family.size))
    contents = []
    for member in family.members:
        contents.append([element for element in start[member.data] if element in unplaced])
        unplaced.difference_update(contents[-1])
    if family.is_closed:
        for element in random.sample(sorted(unplaced), len(unplaced)):
            random.choice(contents).append(element)
    for member, content in zip(family.members, contents, strict=True):
        start[member.data] = tuple(content)


def _broken_groups(start: list[Value], network: Network) -> list[OneHot]:
    groups, members = network.shared["groups"].array, network.shared["group_members"].array
    flags = np.fromiter(map(start.__getitem__, members.data), np.bool_, len(members))
    counts = np.add.reduceat(flags, groups["first_member"], dtype=np.int64)
    is_broken = (counts > 1) | (counts + groups["is_optional"] == 0)
    return [network.structures.one_hots[index] for index in np.flatnonzero(is_broken).tolist()]


def _choose_one(start: list[Value], one_hot: OneHot, random: Random) -> None:
    chosen = [member.data for member in one_hot.members if start[member.data]]
    for extra in chosen[1:]:
        start[extra] = 0
    if not chosen and not one_hot.is_optional:
        start[random.choice(one_hot.members).data] = 1
