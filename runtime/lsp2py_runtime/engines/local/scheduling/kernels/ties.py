"""Making tasks agree on the choices that they share, such as their job's factory."""

from __future__ import annotations

from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.scheduling.state import ActivityLists
from lsp2py_runtime.engines.local.state import NONE


@kernel
def _agrees(lists: ActivityLists, mode: int) -> bool:
    for row in range(lists.first_ties[mode], lists.first_ties[mode + 1]):
        agreement = lists.agreements[lists.ties[row].choice]
        if agreement.mark == lists.mark and agreement.option != lists.ties[row].option:
            return False
    return True


@kernel
def _changed_ties(lists: ActivityLists, mode: int, old: int) -> int:
    """All modes of a task list the same choices, in the same order."""
    ties, first, old_first, count = lists.ties, lists.first_ties[mode], lists.first_ties[old], 0
    for offset in range(lists.first_ties[mode + 1] - first):
        count += ties[first + offset].option != ties[old_first + offset].option
    return count


@kernel
def _nearest_that_agrees(lists: ActivityLists, index: int) -> int:
    """Of the modes that change the fewest shared choices, the quickest; or NONE."""
    task, modes, old = lists.instance.tasks[index], lists.instance.modes, lists.trial.modes[index]
    found, fewest = NONE, 0
    for mode in range(task.first_mode, task.end_mode):
        if _agrees(lists, mode):
            changes = _changed_ties(lists, mode, old)
            is_first = found == NONE or changes < fewest
            if is_first or (changes == fewest and modes[mode].duration < modes[found].duration):
                found, fewest = mode, changes
    return found


@kernel
def _join(lists: ActivityLists, index: int) -> bool:
    mode = lists.trial.modes[index]
    mode = mode if _agrees(lists, mode) else _nearest_that_agrees(lists, index)
    if mode == NONE:
        return False
    lists.trial.modes[index] = mode
    for row in range(lists.first_ties[mode], lists.first_ties[mode + 1]):
        agreement = lists.agreements[lists.ties[row].choice]
        agreement.option, agreement.mark = lists.ties[row].option, lists.mark
    return True


@kernel
def align_modes(lists: ActivityLists) -> int:
    """The tasks whose modes were changed decide first. Gives how many tasks cannot agree."""
    count, failures = len(lists.trial.modes) if len(lists.ties) else 0, 0
    lists.mark += 1
    for index in range(count):
        if lists.trial.modes[index] != lists.kept.modes[index]:
            _join(lists, index)
    for index in range(count):
        failures += not _join(lists, index)
    return failures
