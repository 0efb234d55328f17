"""Machines and resources, in terms. Each means exactly what its `constraints` do."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lsp2py_runtime.ir.builder import Builder
from lsp2py_runtime.ir.terms import Term


class MachineSlot(NamedTuple):
    start: Term
    end: Term

    def is_forward(self, builder: Builder) -> bool:
        """Whether it never ends before it starts."""
        return builder.difference(self.end, self.start).bounds.low >= 0


@dataclass(frozen=True, eq=False)
class Machine:
    """Where `b` follows `a` in the order, `slots[a].end + setups[a][b] <= slots[b].start`.

    With no list for an order, there is some order of all the slots in which that holds.
    """

    constraints: Sequence[Term]
    order: Term | None
    slots: Sequence[MachineSlot]
    setups: NDArray[np.int64] | None = None
    # Only in `queues.py`: a slot counts if its condition is 1, and setups hold for every pair.
    conditions: Sequence[Term] = ()


class Use(NamedTuple):
    """An amount, never negative, that is held from start to end if all conditions are 1."""

    slot: MachineSlot
    amount: Term
    conditions: tuple[Term, ...] = ()


@dataclass(frozen=True, eq=False)
class Resource:
    """The window is defined. At each time in it, so are the uses, and they fit the capacity."""

    constraints: Sequence[Term]
    uses: Sequence[Use]
    capacity: Term
    window: MachineSlot
    # Whether the other constraints keep every use inside the window.
    is_covered: bool = False
