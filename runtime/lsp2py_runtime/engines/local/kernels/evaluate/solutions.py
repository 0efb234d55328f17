"""Ending a move, keeping the best solution, and loading one."""

from __future__ import annotations

from lsp2py_runtime.engines.local.jit.primitives import as_double, entry, kernel
from lsp2py_runtime.engines.local.kernels.evaluate.collections import count_of, replace
from lsp2py_runtime.engines.local.kernels.evaluate.goals import holding_of
from lsp2py_runtime.engines.local.kernels.evaluate.journal import can_undo, roll_back, write
from lsp2py_runtime.engines.local.kernels.evaluate.numbers import assign
from lsp2py_runtime.engines.local.kernels.evaluate.penalties import file_constraint
from lsp2py_runtime.engines.local.kernels.evaluate.propagation import announce, propagate, wake
from lsp2py_runtime.engines.local.kernels.evaluate.targets import release_target, set_target
from lsp2py_runtime.engines.local.state import NONE, CellKind, Family, Goal, Search


@kernel
def _end_move(search: Search) -> None:
    search.journal_size = 0
    search.repriced_count = 0
    search.vacated_place = NONE
    search.move += 1
    search.stage += 1
    search.first_stage = search.stage


@kernel
def compare(goal: Goal, one: int, other: int) -> int:
    """-1, 0 or 1 as one value of a cost is below, level with or above another."""
    if not goal.is_double:
        return int(one > other) - int(one < other)
    # Summing the same doubles in another order must not count as progress.
    noise = 1e-13 * min(abs(as_double(one)), abs(as_double(other)))
    difference = as_double(one) - as_double(other)
    return int(difference > noise) - int(difference < -noise)


@kernel
def _is_new_best(search: Search) -> bool:
    if search.violated_count > 0 or search.best_violated_count > 0:
        return search.violated_count < search.best_violated_count
    for index in range(len(search.goals)):
        goal = search.goals[index]
        order = compare(goal, goal.current, goal.best)
        if order != 0:
            return order < 0
    return False


@kernel
def _save_best(search: Search) -> None:
    for index in range(search.unsaved_count):
        decision = search.unsaved[index]
        value = search.memory[decision]
        search.best[decision] = value
        if search.cells[decision].collection != NONE:
            for word in range(value, value + 1 + search.memory[value]):
                search.best[word] = search.memory[word]
    for index in range(len(search.goals)):
        search.goals[index].best = search.goals[index].current
    search.best_violated_count = search.violated_count
    search.unsaved_count = 0
    search.saved_at = search.move


@kernel
def _settle(search: Search) -> None:
    for index in range(len(search.goals)):
        goal = search.goals[index]
        goal.current = search.memory[goal.cell]
        if goal.guide_cell != NONE:
            goal.guide = search.memory[goal.guide_cell]
    search.goals[0].holding = holding_of(search)
    _end_move(search)


@kernel
def commit(search: Search) -> None:
    """End a move that is to stay, though it may have left elements out."""
    for index in range(search.repriced_count):
        file_constraint(search, search.repriced[index])
    _settle(search)


@entry
def keep(search: Search) -> int:
    commit(search)
    if _is_new_best(search):
        _save_best(search)
        search.improvements += 1
    if search.target.is_set and search.violated_count == 0:
        set_target(search)
    return 0


@entry
def undo(search: Search) -> int:
    if not can_undo(search):
        return keep(search)
    roll_back(search, 0)
    _end_move(search)
    return 0


@entry
def prime(search: Search) -> int:
    """Turn blank memory into a state that `load_best` can start from."""
    for index in range(len(search.cells)):
        cell = search.cells[index]
        if cell.kind == CellKind.SOURCE:
            announce(search, index, cell.state)
        else:
            wake(search, index)
    return 0


@kernel
def _load_numbers(search: Search) -> None:
    for decision in range(len(search.variables)):
        if search.cells[decision].collection == NONE:
            assign(search, decision, search.best[decision])
    for index in range(len(search.groups)):
        group = search.groups[index]
        write(search, group.chosen, NONE)
        for place in range(group.size):
            if search.memory[search.group_members[group.first_member + place]] == 1:
                write(search, group.chosen, place)


@kernel
def _share_out_rooms(search: Search, family: Family) -> None:
    """Move the members, which are empty, to where `best` has them."""
    end = family.end_of_rooms
    for owner in range(family.first_member + family.member_count - 1, family.first_member - 1, -1):
        collection = search.collections[owner]
        sequence = collection.sequence = search.best[collection.cell]
        collection.room = end - sequence - 1
        search.memory[sequence - 1] = family.positions
        search.memory[sequence] = 0
        end = sequence - 1


@kernel
def _load_family(search: Search, index: int) -> None:
    """Empty every member into the pool, then fill each, and leave the pool what remains."""
    family = search.families[index]
    members = range(family.first_member, family.first_member + family.member_count)
    for owner in members:
        replace(search, owner, 0, count_of(search, owner), 0, 0)
    if family.end_of_rooms != NONE:
        _share_out_rooms(search, family)
    for element in range(family.size):
        search.spare_items[element] = element
    replace(search, family.pool, 0, count_of(search, family.pool), 0, family.size)
    for owner in members:
        sequence = search.collections[owner].sequence
        for position in range(search.best[sequence]):
            element = search.best[sequence + 1 + position]
            search.spare_items[position] = element
            replace(search, family.pool, search.memory[family.positions + element], 1, 0, 0)
        replace(search, owner, 0, 0, 0, search.best[sequence])


@entry
def load_best(search: Search) -> int:
    """Go to the solution in `best`, which Python may have replaced."""
    release_target(search)
    _load_numbers(search)
    for index in range(len(search.families)):
        _load_family(search, index)
    propagate(search)
    for index in range(len(search.constraints)):
        file_constraint(search, index)
    _settle(search)
    _save_best(search)
    return 0
