"""The memory of a very large family, which its members share out by their sizes.

Room for the whole domain in each would be quadratic. Here each has room for twice what it held
when a solution was last loaded, and some more. A move that would overfill one is refused, and a
solution with a crowded member is laid out anew, so that a member may grow to any size in time.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from lsp2py_runtime.engines.local.compile.memory import SEQUENCE_HEADER, MemoryLayout, Words
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.model.types import Value
from lsp2py_runtime.structure.groups import CollectionFamily

# Up to this many words, each member has room for everything. Ruin and recreate needs that, and
# lists gain most from it.
MOST_UNSHARED_WORDS = {Op.SET: 2**20, Op.LIST: 2**22}
# Each member has this much to spare; or its share of these words, if that is more.
LEAST_SPARE_ROOM = 32
SPARE_WORDS = 2**17


def shares_memory(family: CollectionFamily) -> bool:
    count = len(family.members)
    return count > 2 and count * family.size > MOST_UNSHARED_WORDS[family.members[0].op]


class SharedRooms:
    def __init__(self, family: CollectionFamily, layout: MemoryLayout) -> None:
        self._cells = [member.data for member in family.members]
        self._spare = max(LEAST_SPARE_ROOM, SPARE_WORDS // len(self._cells))
        size = 2 * family.size + len(self._cells) * (SEQUENCE_HEADER + self._spare)
        self._start = layout.reserve(size)
        self.end = self._start + size

    def offsets(self, counts: Sequence[int]) -> list[int]:
        """Where the members stand, if they have so many elements."""
        sizes = 2 * np.array(counts, np.int64) + SEQUENCE_HEADER + self._spare
        offsets: list[int] = (self._start + 1 + sizes.cumsum() - sizes).tolist()
        return offsets

    def place(self, values: Sequence[Value]) -> dict[int, int]:
        """The offset of each member in a solution, by its cell."""
        counts = [len(values[cell]) for cell in self._cells]
        return dict(zip(self._cells, self.offsets(counts), strict=True))

    def is_crowded(self, words: Words) -> bool:
        offsets = words[self._cells]
        rooms = np.diff(offsets, append=self.end + 1) - SEQUENCE_HEADER
        return bool((4 * words[offsets] > 3 * rooms).any())
