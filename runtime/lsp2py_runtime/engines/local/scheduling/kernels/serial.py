"""Serial schedule generation: each task of a list in turn starts as early as it can.

A task that comes too late for a time lag raises the floor of the lag's other task. The list is
then taken back to that one, and placed again.
"""

from __future__ import annotations

from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.scheduling import tuning
from lsp2py_runtime.engines.local.scheduling.kernels.booking import book, clear, find_room, release
from lsp2py_runtime.engines.local.scheduling.kernels.ties import align_modes
from lsp2py_runtime.engines.local.scheduling.state import ActivityLists, MachineState
from lsp2py_runtime.engines.local.specialists.common.scheduling.lookups import (
    lag_of,
    overspending,
    setup_between,
    sort_by,
)
from lsp2py_runtime.engines.local.specialists.common.scheduling.state import NEVER, Link, ModeRecord
from lsp2py_runtime.engines.local.state import NONE


@kernel
def _stretched(lists: ActivityLists, mode: ModeRecord, start: int, floor: int) -> tuple[int, int]:
    """The first start from this one on, and its stretch, that together reach a floor."""
    stretch = lists.stretches[mode.stretch]
    start = max(start, floor - stretch.most)
    if stretch.calendar == NONE:
        return start, max(floor - start, 0)
    while start <= mode.latest:
        entry = lists.calendars[stretch.calendar + start - mode.earliest]
        if entry >= 0 and start + entry >= floor:
            return start, entry
        start += max(-entry, 1)
    return start, 0


@kernel
def _fit_stretched(lists: ActivityLists, index: int, start: int, hint: int) -> tuple[int, int]:
    """Gives the start and the end."""
    number = lists.trial.modes[index]
    mode, floor = lists.instance.modes[number], lists.attempts[index].stretched_floor
    while True:
        wanted, stretch = _stretched(lists, mode, start, floor)
        start, length = wanted, mode.duration + stretch
        if lists.has_resources:
            start = find_room(lists.profile, mode, number, wanted, length, hint)
            hint = lists.profile.beginning
        if start == wanted:
            return start, start + length


@kernel
def _copy_machine(machine: MachineState, to: MachineState) -> None:
    to.free_at, to.setups = machine.free_at, machine.setups
    to.element, to.task = machine.element, machine.task


@kernel
def _join_queues(lists: ActivityLists, mode: ModeRecord, index: int, end: int) -> None:
    for place in range(mode.first_seat, mode.end_seat):
        seat = lists.instance.seats[place]
        machine = lists.machines[seat.machine]
        if lists.has_time_lags:
            _copy_machine(machine, lists.saved_machines[place])
        machine.free_at, machine.task = end, index
        machine.setups, machine.element = seat.setups, seat.element


@kernel
def _place(lists: ActivityLists, index: int, floor: int, is_mirrored: bool) -> None:
    """Mirrored, time runs backwards from the trial's makespan."""
    instance, trial, profile = lists.instance, lists.trial, lists.profile
    task, number, placement = instance.tasks[index], trial.modes[index], trial.placements[index]
    mode, cause, hint, key = instance.modes[number], NONE, 0, -NEVER
    start, first, stop = max(mode.earliest, floor), task.first_earlier, task.first_later
    if is_mirrored:
        start, first, stop = max(mode.tail, lists.least_tail, floor), stop, task.end_later
        start = max(start, trial.makespan - mode.latest - mode.duration)
    for place in range(first, stop):
        link = instance.links[place]
        other = trial.placements[link.other]
        lag, key = lag_of(instance, link, number, trial.modes[link.other]), max(key, other.key)
        if other.end + lag >= start:
            start, cause, hint = other.end + lag, link.other, other.ending if lag >= 0 else hint
    ready = start
    for place in range(mode.first_seat, mode.end_seat if lists.has_queues else 0):
        seat = instance.seats[place]
        machine = lists.machines[seat.machine]
        if is_mirrored:
            free_at = machine.free_at + setup_between(instance, seat.setups, machine.element)
        else:
            free_at = machine.free_at + setup_between(instance, machine.setups, seat.element)
        if free_at > start:
            start, cause = free_at, machine.task
    unhindered, end = start, start + mode.duration
    if mode.stretch != NONE:
        start, end = _fit_stretched(lists, index, start, hint)
    elif lists.has_resources:
        start = find_room(profile, mode, number, start, mode.duration, hint)
        end = start + mode.duration
    if lists.has_resources:
        ender = profile.segments[profile.beginning].ender
        cause = ender if start > unhindered else cause
        book(profile, mode, number, index, start, end)
        placement.ending = profile.ending
    if lists.has_queues:
        _join_queues(lists, mode, index, end)
    placement.start, placement.end, placement.key = start, end, max(key, end)
    placement.cause, placement.is_queued = cause, (start > ready) & (cause != NONE)


@kernel
def _withdraw(lists: ActivityLists, index: int) -> None:
    """Take back the last placement."""
    number, attempt = lists.trial.modes[index], lists.attempts[index]
    mode = lists.instance.modes[number]
    if lists.has_resources:
        lists.profile.beginning = attempt.beginning
        lists.profile.ending = lists.trial.placements[index].ending
        release(lists.profile, mode, number, index, attempt.segment_count)
    for place in range(mode.first_seat, mode.end_seat if lists.has_queues else 0):
        machine = lists.machines[lists.instance.seats[place].machine]
        _copy_machine(lists.saved_machines[place], machine)


@kernel
def _reach_and_miss(lists: ActivityLists, index: int, link: Link) -> tuple[int, int]:
    """The least time that a lag from a task asks for, and by how much its other task is earlier."""
    instance, trial = lists.instance, lists.trial
    own, other = trial.placements[index], trial.placements[link.other]
    number, other_number = trial.modes[index], trial.modes[link.other]
    end = own.start + instance.modes[number].duration if link.is_from_start else own.end
    reach = end + lag_of(instance, link, number, other_number)
    time = other.end - instance.modes[other_number].duration if link.is_to_end else other.start
    return reach, reach - time


@kernel
def _raise_floors(lists: ActivityLists, position: int, is_mirrored: bool) -> tuple[int, int]:
    """Gives the first position whose task is now too early, and the most by which one is."""
    order, back, most = lists.trial.order, position, 0
    task = lists.instance.tasks[order[position]]
    first, stop = task.end_later, task.end_outward
    if is_mirrored:
        first, stop = task.first_inward, task.first_earlier
    for place in range(first, stop):
        link = lists.instance.links[place]
        reach, miss = _reach_and_miss(lists, order[position], link)
        other = lists.attempts[link.other]
        if link.is_to_end and lists.instance.modes[lists.trial.modes[link.other]].stretch != NONE:
            other.stretched_floor = max(other.stretched_floor, reach)
        else:
            other.floor = max(other.floor, reach)
        if miss > 0 and other.position < position:
            back, most = min(back, other.position), max(most, miss)
    return back, most


@kernel
def _place_with_lags(
    lists: ActivityLists, is_mirrored: bool, patience: int, most: int, is_strict: bool
) -> bool:
    """Gives False if it is strict, and gives up on a lag."""
    trial, position = lists.trial, 0
    for place in range(len(trial.order)):
        attempt = lists.attempts[trial.order[place]]
        attempt.floor, attempt.stretched_floor = trial.holds[trial.order[place]], -NEVER
        attempt.position, attempt.miss = place, 0
    trial.effort = 0
    while position < len(trial.order):
        attempt = lists.attempts[trial.order[position]]
        attempt.segment_count = lists.profile.segment_count
        _place(lists, trial.order[position], attempt.floor, is_mirrored)
        attempt.beginning = lists.profile.beginning
        back, miss = _raise_floors(lists, position, is_mirrored)
        position, trial.effort = position + 1, trial.effort + 1
        if miss > 0:
            attempt.repeats, attempt.miss = (attempt.repeats + 1) * (miss == attempt.miss), miss
            if attempt.repeats < patience and trial.effort < most:
                for place in range(position - 1, back - 1, -1):
                    _withdraw(lists, trial.order[place])
                position = back
            elif is_strict:
                return False
    return True


@kernel
def _place_all(lists: ActivityLists, is_mirrored: bool, patience: int, is_strict: bool) -> bool:
    trial, count, is_done = lists.trial, len(lists.trial.order), True
    for index in range(len(lists.machines) if lists.has_queues else 0):
        lists.machines[index].free_at, lists.machines[index].setups = -NEVER, NONE
    if lists.has_resources:
        clear(lists.profile, is_mirrored, trial.makespan)
    if lists.has_time_lags:
        most = tuning.MOST_PLACEMENTS * count
        if patience == tuning.PATIENCE:
            usual = tuning.SPARE_PLACEMENTS * count + tuning.PLACEMENT_GROWTH * lists.kept.effort
            most = min(most, usual)
        is_done = _place_with_lags(lists, is_mirrored, patience, most, is_strict)
    else:
        for position in range(count):
            _place(lists, trial.order[position], trial.holds[trial.order[position]], is_mirrored)
        trial.effort = count
    lists.work += tuning.WORK_PER_PLACEMENT * trial.effort
    return is_done


@kernel
def _excess_of_lags(lists: ActivityLists) -> int:
    instance, excess = lists.instance, 0
    for index in range(len(instance.tasks)):
        for place in range(instance.tasks[index].end_later, instance.tasks[index].end_outward):
            excess += max(_reach_and_miss(lists, index, instance.links[place])[1], 0)
    return excess


@kernel
def _sum_up(lists: ActivityLists, excess: int) -> None:
    instance, trial = lists.instance, lists.trial
    latest, last_task = -NEVER, 0
    for index in range(len(trial.order)):
        mode, placement = instance.modes[trial.modes[index]], trial.placements[index]
        if placement.end + mode.tail > latest:
            latest, last_task = placement.end + mode.tail, index
        excess += max(placement.start - mode.latest, 0)
        if mode.stretch != NONE:
            excess += max(placement.end - mode.duration - lists.stretches[mode.stretch].latest, 0)
    trial.makespan, trial.last_task = max(latest, instance.lowest_makespan), last_task
    trial.excess = excess + (_excess_of_lags(lists) if lists.has_time_lags else 0)


@kernel
def _settle_modes(lists: ActivityLists) -> int:
    """Gives by how much they break ties and budgets."""
    disagreements = align_modes(lists)
    return disagreements + overspending(lists.instance, lists.trial.modes)


@kernel
def schedule(lists: ActivityLists, is_strict: bool) -> bool:
    """Give the trial its times. If strict, gives False once a tie, a budget or a lag is broken."""
    excess = _settle_modes(lists)
    if (is_strict and excess) or not _place_all(lists, False, tuning.PATIENCE, is_strict):
        return False
    _sum_up(lists, excess)
    return True


@kernel
def schedule_given(lists: ActivityLists) -> None:
    """The order of another method's solution may take many attempts to meet the lags."""
    excess = _settle_modes(lists)
    _place_all(lists, False, tuning.PATIENCE_WITH_A_GIVEN_PLAN, False)
    _sum_up(lists, excess)


@kernel
def _turn_round(lists: ActivityLists) -> None:
    """Put the task that ends last first."""
    order = lists.trial.order
    for index in range(len(order)):
        lists.keys[index] = lists.trial.placements[index].key
    sort_by(order, lists.keys)
    for position in range(len(order) // 2):
        opposite = len(order) - 1 - position
        order[position], order[opposite] = order[opposite], order[position]


@kernel
def justify(lists: ActivityLists, is_strict: bool) -> bool:
    """Shift all tasks right, then left, as do Valls, Ballestin and Quintanilla (2005)."""
    _turn_round(lists)
    if not _place_all(lists, True, tuning.PATIENCE, is_strict):
        return False
    _turn_round(lists)
    return schedule(lists, is_strict)
