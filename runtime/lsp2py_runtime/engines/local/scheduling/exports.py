"""For each mode, the values to pass to the evaluator callback."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from lsp2py_runtime.engines.local.compile.network import Network
from lsp2py_runtime.engines.local.jit.records import Int32, Vector
from lsp2py_runtime.engines.local.scheduling.remainder import Remainder
from lsp2py_runtime.engines.local.scheduling.state import Export, Holder
from lsp2py_runtime.structure.scheduling.plans import offsets
from lsp2py_runtime.structure.scheduling.schedule import Mode, Schedule


def export_tables(
    remainder: Remainder, schedule: Schedule, network: Network
) -> dict[str, Vector[Any]]:
    exports = [
        [
            (decision.data, value, is_time, is_stretched, decision.bounds.high)
            for decision, value, is_time, is_stretched in mode.settings
            if decision in remainder.read
        ]
        for mode in remainder.modes
    ]
    holdings = _Holdings(remainder, network)
    holders = [rows for modes in schedule.tasks for rows in holdings.of_task(modes)]
    return {
        "first_exports": Vector.of(Int32, offsets(list(map(len, exports)))),
        "exports": Vector.of(Export, [row for rows in exports for row in rows]),
        "first_holders": Vector.of(Int32, offsets(list(map(len, holders)))),
        "holders": Vector.of(Holder, [row for rows in holders for row in rows]),
    }


class _Holdings:
    def __init__(self, remainder: Remainder, network: Network) -> None:
        self._index_of = network.collections.index_of
        families = network.shared["collections"].array["family"]
        self._pools = network.shared["families"].array["pool"][families].tolist()
        read = (self._index_of[each] for each in remainder.read if each.lengths)
        self._read_pools = {self._pools[index] for index in read}
        # Of the tasks that share an element's choice, the first places it.
        self._placed: set[tuple[int, int]] = set()

    def of_task(self, modes: Sequence[Mode]) -> list[list[tuple[int, int]]]:
        """An element that a mode puts in no member of a family goes to the family's pool."""
        owners = [
            {(self._pools[self._index_of[x]], element): self._index_of[x] for x, element in places}
            for places in (mode.places for mode in modes)
        ]
        keys = {key: None for each in owners for key in each if key[0] in self._read_pools}
        elements = [key for key in keys if key not in self._placed]
        self._placed.update(elements)
        return [[(each.get(key, key[0]), key[1]) for key in elements] for each in owners]
