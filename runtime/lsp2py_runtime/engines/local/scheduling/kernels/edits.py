"""Changes to the trial's order, modes and holds."""

from __future__ import annotations

from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.kernels.rng import (
    coin,
    happens,
    random_below,
    random_fraction,
    random_stride,
)
from lsp2py_runtime.engines.local.scheduling import tuning
from lsp2py_runtime.engines.local.scheduling.kernels.pricing import copy_list
from lsp2py_runtime.engines.local.scheduling.state import ActivityLists, Candidate
from lsp2py_runtime.engines.local.specialists.common.scheduling.lookups import overspending, sort_by
from lsp2py_runtime.engines.local.specialists.common.scheduling.state import NEVER
from lsp2py_runtime.engines.local.state import NONE


@kernel
def _position_of(lists: ActivityLists, task: int) -> int:
    position = 0
    while lists.trial.order[position] != task:
        position += 1
    return position


@kernel
def _mark_machines(lists: ActivityLists, task: int) -> None:
    mode = lists.instance.modes[lists.trial.modes[task]]
    for index in range(mode.first_seat, mode.end_seat):
        lists.machine_marks[lists.instance.seats[index].machine] = lists.mark


@kernel
def _has_marked_machine(lists: ActivityLists, task: int) -> bool:
    mode, found = lists.instance.modes[lists.trial.modes[task]], False
    for index in range(mode.first_seat, mode.end_seat):
        found |= lists.machine_marks[lists.instance.seats[index].machine] == lists.mark
    return found


@kernel
def _mark_linked(lists: ActivityLists, index: int) -> None:
    task = lists.instance.tasks[index]
    for position in range(task.first_earlier, task.end_later):
        lists.marks[lists.instance.links[position].other] = lists.mark


@kernel
def _bundle_edge(lists: ActivityLists, position: int, step: int) -> int:
    """The last position, in some direction, of the bundle that is at a position."""
    order, bundles = lists.trial.order, lists.bundles
    while lists.is_bundled and 0 <= position + step < len(order):
        if bundles[order[position + step]] != bundles[order[position]]:
            break
        position += step
    return position


@kernel
def _carry(lists: ActivityLists, origin: int, target: int) -> None:
    """Move a bundle past another, with all that must go along for the rest to stay as it is."""
    order, step = lists.trial.order, 1 if target > origin else -1
    lists.mark += 1
    position = first = free = _bundle_edge(lists, origin, -step)
    carried = 0
    while (target - position) * step >= 0:
        size, is_carried = abs(_bundle_edge(lists, position, step) - position) + 1, carried == 0
        for offset in range(size):
            task = order[position + offset * step]
            is_carried |= lists.marks[task] == lists.mark or _has_marked_machine(lists, task)
        for offset in range(size):
            task = order[position + offset * step]
            if is_carried:
                _mark_linked(lists, task)
                if position != first:
                    _mark_machines(lists, task)
                lists.spare[carried] = task
                carried += 1
            else:
                order[free] = task
                free += step
        position += size * step
    for index in range(carried):
        order[free + index * step] = lists.spare[index]


@kernel
def _next_rival(lists: ActivityLists, origin: int, position: int, step: int) -> int:
    """The next position with a task on the same machine, or any if it has none. Else the same."""
    order = lists.trial.order
    mode = lists.instance.modes[lists.trial.modes[order[origin]]]
    lists.mark += 1
    _mark_machines(lists, order[origin])
    other = position + step
    while 0 <= other < len(order):
        if mode.first_seat == mode.end_seat or _has_marked_machine(lists, order[other]):
            return other
        other += step
    return position


@kernel
def _pass_rivals(lists: ActivityLists, origin: int, first_rival: int, step: int) -> bool:
    target = first_rival
    further = tuning.FURTHER if happens(lists.rng, 0.8) else tuning.MUCH_FURTHER
    while happens(lists.rng, further):
        target = _next_rival(lists, origin, target, step)
    if target != origin:
        _carry(lists, origin, target)
    return target != origin


@kernel
def _shift(lists: ActivityLists, task: int) -> bool:
    origin, step = _position_of(lists, task), 1 if coin(lists.rng) else -1
    rival = _next_rival(lists, origin, _bundle_edge(lists, origin, step), step)
    return _pass_rivals(lists, origin, rival, step)


@kernel
def _delaying_task(lists: ActivityLists, must_be_queued: bool) -> int:
    """A task on the critical chain of one that the callback reads; or NONE."""
    kept, rng, count, found = lists.kept, lists.rng, 0, NONE
    task = lists.watched[random_below(rng, len(lists.watched))]
    if lists.block_share and happens(rng, tuning.LAST_TASK_SHARE):
        task = kept.last_task
    while task != NONE:
        if kept.placements[task].is_queued or not must_be_queued:
            count += 1
            found = task if random_below(rng, count) == 0 else found
        task = kept.placements[task].cause
    return found


@kernel
def _jump_queue(lists: ActivityLists, task: int) -> bool:
    """Put a task before the one that it waits for, by moving either."""
    later, earlier = (
        _position_of(lists, task),
        _position_of(lists, lists.kept.placements[task].cause),
    )
    if coin(lists.rng):
        return _pass_rivals(lists, later, earlier, -1)
    return _pass_rivals(lists, earlier, later, 1)


@kernel
def _cause_behind(lists: ActivityLists, task: int, steps: int) -> int:
    for _ in range(steps):
        task = lists.kept.placements[task].cause
    return task


@kernel
def _break_block(lists: ActivityLists) -> bool:
    """Change the first or the last task of a block: a queue on the critical path of the makespan.

    Other changes within a block leave that path as long as it is.
    """
    placements, rng, task = lists.kept.placements, lists.rng, lists.kept.last_task
    last = size = blocks = 0
    while task != NONE:
        end, waiting = task, 0
        while placements[task].is_queued:
            task, waiting = placements[task].cause, waiting + 1
        blocks += waiting > 0
        if waiting and random_below(rng, blocks) == 0:
            last, size = end, waiting
        task = placements[task].cause
    if blocks == 0:
        return False
    distance = 1 + int(size * random_fraction(rng) ** 2)
    later = last if coin(rng) else _cause_behind(lists, last, size - distance)
    one, other = (
        _position_of(lists, later),
        _position_of(lists, _cause_behind(lists, later, distance)),
    )
    if coin(rng):
        _carry(lists, one, other)
    else:
        _carry(lists, other, one)
    return True


@kernel
def _new_mode(lists: ActivityLists, index: int) -> int:
    """Of two other modes, more often the quicker."""
    instance, task, old = lists.instance, lists.instance.tasks[index], lists.trial.modes[index]
    one = task.first_mode + random_below(lists.rng, task.end_mode - task.first_mode - 1)
    other = task.first_mode + random_below(lists.rng, task.end_mode - task.first_mode - 1)
    one, other = one + (one >= old), other + (other >= old)
    return one if instance.modes[one].duration < instance.modes[other].duration else other


@kernel
def _is_flexible(lists: ActivityLists, task: int) -> bool:
    return lists.instance.tasks[task].end_mode > lists.instance.tasks[task].first_mode + 1


@kernel
def _change_mode(lists: ActivityLists) -> bool:
    """Sometimes a neighbour on the new machine makes way, or the task also shifts."""
    rng, trial = lists.rng, lists.trial
    task = _delaying_task(lists, False)
    if task == NONE or not _is_flexible(lists, task) or not happens(rng, tuning.AIMED_SHARE):
        task = lists.flexible[random_below(rng, len(lists.flexible))]
    trial.modes[task] = _new_mode(lists, task)
    sequel = random_below(rng, 3)
    if sequel == 0:
        _shift(lists, task)
    elif sequel == 1:
        origin = _position_of(lists, task)
        rival = trial.order[_next_rival(lists, origin, origin, 1 if coin(rng) else -1)]
        if len(lists.instance.budgets):
            rival = lists.flexible[random_below(rng, len(lists.flexible))]
        if rival != task and _is_flexible(lists, rival):
            trial.modes[rival] = _new_mode(lists, rival)
    return True


@kernel
def _change_hold(lists: ActivityLists) -> bool:
    """Let a task start at another time than the earliest, or no longer."""
    rng, trial, placements = lists.rng, lists.trial, lists.kept.placements
    task = lists.watched[random_below(rng, len(lists.watched))]
    if trial.holds[task] > -NEVER and happens(rng, 0.3):
        trial.holds[task] = -NEVER
        return True
    latest = lists.instance.modes[trial.modes[task]].latest
    last, first = placements[trial.order[len(trial.order) - 1]], placements[trial.order[0]]
    span = abs(last.start - first.start)
    stride = random_stride(rng, 2.0 * lists.typical_duration + span * coin(rng))
    trial.holds[task] = min(placements[task].start + stride, latest)
    # What it waits for may be held too.
    while stride < 0 and placements[task].cause != NONE:
        task = placements[task].cause
        if trial.holds[task] > -NEVER:
            trial.holds[task] = min(trial.holds[task], placements[task].start + stride)
    return True


@kernel
def sort_by_keys(lists: ActivityLists) -> None:
    """Sort the trial's order, once no task has a lower key than a predecessor."""
    instance, order, keys = lists.instance, lists.trial.order, lists.keys
    for position in range(len(order)):
        index = order[position]
        task = instance.tasks[index]
        for place in range(task.first_earlier, task.first_later):
            keys[index] = max(keys[index], keys[instance.links[place].other])
    sort_by(order, keys)


@kernel
def sort_by_starts(lists: ActivityLists, timed: Candidate) -> None:
    for index in range(len(lists.keys)):
        lists.keys[index] = timed.placements[index].start
    sort_by_keys(lists)


@kernel
def _drift(lists: ActivityLists) -> bool:
    """Hurry or delay a task with all that precedes it, such as a whole job."""
    instance, rng, order = lists.instance, lists.rng, lists.trial.order
    chosen = lists.watched[random_below(rng, len(lists.watched))]
    longest = tuning.DRIFT_DURATIONS * lists.typical_duration
    shift = int(longest * random_fraction(rng) ** 2 + 1) * (1 if coin(rng) else -1)
    lists.mark += 1
    lists.marks[chosen] = lists.mark
    for position in range(len(order) - 1, -1, -1):
        index = order[position]
        lists.keys[index] = lists.kept.placements[index].start
        if lists.marks[index] == lists.mark:
            lists.keys[index] += shift
            task = instance.tasks[index]
            for place in range(task.first_earlier, task.first_later):
                lists.marks[instance.links[place].other] = lists.mark
    sort_by_keys(lists)
    return True


@kernel
def edit(lists: ActivityLists) -> bool:
    """Make the trial a neighbour of the kept list. Gives whether anything may have changed."""
    rng, may_sort = lists.rng, lists.bundle_share == 0
    copy_list(lists.kept, lists.trial)
    lists.edits, lists.is_bundled = lists.edits + 1, happens(rng, lists.bundle_share)
    if may_sort and lists.edits % tuning.EDITS_BETWEEN_SORTS == 0:
        # Then tasks that are near in the order are near in time.
        sort_by_starts(lists, lists.kept)
        return True
    if happens(rng, lists.hold_share):
        return _change_hold(lists)
    if len(lists.flexible) and happens(rng, tuning.MODE_SHARE):
        return _change_mode(lists)
    if happens(rng, lists.block_share) and _break_block(lists):
        return True
    if may_sort and happens(rng, tuning.DRIFT_SHARE):
        return _drift(lists)
    task = _delaying_task(lists, True) if happens(rng, tuning.AIMED_SHARE) else NONE
    if task != NONE:
        return _jump_queue(lists, task)
    return _shift(lists, random_below(rng, len(lists.trial.order)))


@kernel
def any_mode(lists: ActivityLists, index: int) -> int:
    task = lists.instance.tasks[index]
    return task.first_mode + random_below(lists.rng, task.end_mode - task.first_mode)


@kernel
def repair_budgets(lists: ActivityLists) -> None:
    modes = lists.trial.modes
    excess = overspending(lists.instance, modes)
    for _ in range(tuning.REPAIR_TRIES * len(lists.flexible)):
        if excess == 0:
            return
        task = lists.flexible[random_below(lists.rng, len(lists.flexible))]
        old, modes[task] = modes[task], any_mode(lists, task)
        changed = overspending(lists.instance, modes)
        if changed > excess:
            modes[task] = old
        excess = min(excess, changed)


@kernel
def _slide(lists: ActivityLists, position: int) -> None:
    """Move a task some way, but not past a predecessor or a successor."""
    order, index, step = (
        lists.trial.order,
        lists.trial.order[position],
        1 if coin(lists.rng) else -1,
    )
    lists.mark += 1
    _mark_linked(lists, index)
    limit = position
    while 0 <= limit + step < len(order) and lists.marks[order[limit + step]] != lists.mark:
        limit += step
    for _ in range(random_below(lists.rng, abs(limit - position) + 1)):
        order[position] = order[position + step]
        position += step
    order[position] = index


@kernel
def mutate(lists: ActivityLists) -> None:
    """A few changes that need no times."""
    rng, count = lists.rng, len(lists.trial.order)
    for _ in range(random_below(rng, tuning.MOST_SHIFTS + 1)):
        lists.is_bundled = happens(rng, lists.bundle_share)
        if lists.is_bundled:
            _shift(lists, random_below(rng, count))
        else:
            _slide(lists, random_below(rng, count))
    if len(lists.flexible):
        for _ in range(random_below(rng, tuning.MOST_MODE_CHANGES + 1)):
            task = lists.flexible[random_below(rng, len(lists.flexible))]
            lists.trial.modes[task] = any_mode(lists, task)
        repair_budgets(lists)
