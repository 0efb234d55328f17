"""Packing a schedule's resources in words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

import numpy as np

from lsp2py_runtime.engines.local.jit.records import Vector
from lsp2py_runtime.engines.local.scheduling.state import Profile, Segment
from lsp2py_runtime.engines.local.specialists.common.scheduling.state import NEVER
from lsp2py_runtime.structure.scheduling.schedule import Schedule

_WORD_BITS = 62


class ResourceWords:
    """The place of each resource in the words. Machines may follow, as resources of one unit."""

    def __init__(self, schedule: Schedule, *, has_machines: bool) -> None:
        self._schedule = schedule
        self._has_machines = has_machines
        self._capacities = [*schedule.capacities, *[1] * len(schedule.machines) * has_machines]
        self._places: list[tuple[int, int]] = []
        self.guards, used = [0], 0
        for capacity in self._capacities:
            if used + capacity.bit_length() + 1 > _WORD_BITS:
                self.guards.append(0)
                used = 0
            self._places.append((len(self.guards) - 1, used))
            used += capacity.bit_length() + 1
            self.guards[-1] |= 1 << (used - 1)
        self.needs = np.array(self._needs(), np.int64)
        self._calendar = self._room_by_time()

    def _words(self, amounts: Mapping[int, int]) -> list[int]:
        words = [0] * len(self.guards)
        for resource, amount in amounts.items():
            word, shift = self._places[resource]
            words[word] += amount << shift
        return words

    def _needs(self) -> list[list[int]]:
        first_machine, needs = len(self._schedule.capacities), []
        for mode in (mode for modes in self._schedule.tasks for mode in modes):
            seats = mode.seats if self._has_machines else []
            amounts = mode.amounts | {first_machine + seat.machine: 1 for seat in seats}
            needs.append(self._words(amounts if mode.duration or mode.is_elastic else {}))
        return needs

    def _room_by_time(self) -> dict[int, list[int]]:
        changes: dict[int, Counter[int]] = {-NEVER: Counter()}
        for resource, start, end, amount in self._schedule.downtimes:
            changes.setdefault(start, Counter())[resource] -= amount
            changes.setdefault(end, Counter())[resource] += amount
        room, calendar = Counter(dict(enumerate(self._capacities))), {}
        for time in sorted(changes):
            room.update(changes[time])
            calendar[time] = [x + y for x, y in zip(self._words(+room), self.guards, strict=True)]
        return calendar

    def new_profile(self) -> Profile:
        most = 2 * len(self._schedule.tasks) + len(self._calendar) + 2
        return Profile(
            guards=self.guards[0],
            further_guards=Vector.of(int, self.guards[1:]),
            further_needs=Vector.of(int, self.needs[:, 1:].ravel()),
            further_room=Vector.zeros(int, most * (len(self.guards) - 1)),
            segments=Vector.zeros(Segment, most),
            calendar_times=Vector.of(int, list(self._calendar)),
            calendar_room=Vector.of(int, np.ravel(list(self._calendar.values()))),
        )
