"""Kernels that find a task room on the resources."""

from __future__ import annotations

from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.scheduling.state import Profile
from lsp2py_runtime.engines.local.specialists.common.scheduling.state import (
    NEVER,
    ModeRecord,
)
from lsp2py_runtime.engines.local.state import NONE


@kernel
def clear(profile: Profile, is_mirrored: bool, pivot: int) -> None:
    """Mirrored, time runs backwards from the pivot."""
    count, further = len(profile.calendar_times), len(profile.further_guards)
    for index in range(count):
        source = count - 1 - index if is_mirrored else index
        segment = profile.segments[index]
        segment.time = profile.calendar_times[index]
        if is_mirrored and index > 0:
            segment.time = pivot - profile.calendar_times[source + 1]
        segment.next, segment.ender = index + 1, NONE
        first = source * (further + 1)
        segment.room = profile.calendar_room[first]
        for word in range(further):
            profile.further_room[index * further + word] = profile.calendar_room[first + 1 + word]
    profile.segments[count].time = NEVER
    profile.segment_count = count + 1


@kernel
def _fits_further(profile: Profile, segment: int, mode: int) -> bool:
    further, borrowed = len(profile.further_guards), 0
    for word in range(further):
        left = profile.further_room[segment * further + word]
        left -= profile.further_needs[mode * further + word]
        borrowed |= profile.further_guards[word] & ~left
    return borrowed == 0


@kernel
def _split(profile: Profile, index: int, time: int) -> int:
    new, further = profile.segment_count, len(profile.further_guards)
    profile.segment_count += 1
    old, segment = profile.segments[index], profile.segments[new]
    segment.time, segment.room, segment.next = time, old.room, old.next
    segment.parent, segment.ender, old.next = index, NONE, new
    for word in range(further):
        profile.further_room[new * further + word] = profile.further_room[index * further + word]
    return new


@kernel
def find_room(
    profile: Profile, mode: ModeRecord, number: int, start: int, length: int, hint: int
) -> int:
    """The first time from `start` on at which the mode fits. The segment `hint` is no later.

    The length of a mode that stretches holds for one start, so it only gets past one obstacle.
    """
    segments, need, guards = profile.segments, mode.need, profile.guards
    further, first = len(profile.further_guards), hint
    while segments[segments[first].next].time <= start:
        first = segments[first].next
    last = first
    while mode.is_needy and length > 0:
        following = segments[last].next
        is_short = (segments[last].room - need) & guards != guards
        if is_short or (further > 0 and not _fits_further(profile, last, number)):
            first, start = following, segments[following].time
            if mode.stretch != NONE:
                break
        elif segments[following].time >= start + length:
            break
        last = following
    profile.beginning, profile.ending = first, last
    return start


@kernel
def _add_room(profile: Profile, mode: ModeRecord, number: int, sign: int) -> None:
    segment, further = profile.beginning, len(profile.further_guards)
    while segment != profile.ending:
        profile.segments[segment].room += sign * mode.need
        for word in range(further):
            need = profile.further_needs[number * further + word]
            profile.further_room[segment * further + word] += sign * need
        segment = profile.segments[segment].next


@kernel
def book(profile: Profile, mode: ModeRecord, number: int, task: int, start: int, end: int) -> None:
    """Take the room that was last found."""
    if mode.is_needy and end > start:
        following = profile.segments[profile.ending].next
        is_inside = profile.segments[following].time > end
        profile.ending = _split(profile, profile.ending, end) if is_inside else following
        if profile.segments[profile.beginning].time < start:
            profile.beginning = _split(profile, profile.beginning, start)
        profile.segments[profile.ending].ender = task
        _add_room(profile, mode, number, -1)


@kernel
def release(profile: Profile, mode: ModeRecord, number: int, task: int, count: int) -> None:
    """Undo the last booking, before which there were `count` segments."""
    _add_room(profile, mode, number, 1)
    if profile.segments[profile.ending].ender == task:
        profile.segments[profile.ending].ender = NONE
    for index in range(profile.segment_count - 1, count - 1, -1):
        profile.segments[profile.segments[index].parent].next = profile.segments[index].next
    profile.segment_count = count
