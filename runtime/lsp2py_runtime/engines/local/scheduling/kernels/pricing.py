"""The score of a scheduled list. The evaluator gives what the schedule's own numbers do not."""

from __future__ import annotations

from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.jit.records import Vector
from lsp2py_runtime.engines.local.scheduling.state import ActivityLists, Candidate
from lsp2py_runtime.engines.local.specialists.common.callback_kernels import (
    copy_score,
    end_move,
    is_within,
    measure,
    place,
    set_integer,
)


@kernel
def _export_numbers(lists: ActivityLists) -> None:
    memory = lists.callback.search.memory
    for index in range(len(lists.watched)):
        task = lists.watched[index]
        mode, placement = lists.trial.modes[task], lists.trial.placements[task]
        stretch = placement.end - placement.start - lists.instance.modes[mode].duration
        for row in range(lists.first_exports[mode], lists.first_exports[mode + 1]):
            export = lists.exports[row]
            value = export.value + export.is_time * placement.start + export.is_stretched * stretch
            if memory[export.decision] != min(value, export.highest):
                set_integer(lists.callback, export.decision, min(value, export.highest))


@kernel
def _export_collections(lists: ActivityLists) -> None:
    search, counts, trial = lists.callback.search, lists.counts, lists.trial
    for index in range(len(counts)):
        counts[index] = 0
    for index in range(len(trial.order)):
        mode = trial.modes[trial.order[index]]
        for row in range(lists.first_holders[mode], lists.first_holders[mode + 1]):
            owner, element = lists.holders[row].collection, lists.holders[row].element
            collection = search.collections[owner]
            family = search.families[collection.family]
            is_placed = search.memory[family.owners + element] == owner
            if collection.is_ordered and lists.reads_orders:
                is_placed = is_placed and search.memory[family.positions + element] == counts[owner]
            if not is_placed:
                place(lists.callback, owner, counts[owner], element)
            counts[owner] += 1


@kernel
def price(lists: ActivityLists, limit: float, score: Vector[float]) -> None:
    """A finite limit is on the first cost, and bars violations. Beyond it, a score is partial."""
    trial = lists.trial
    score[0] = trial.excess / lists.typical_duration
    score[1] = float(lists.makespan_scale) * trial.makespan + lists.makespan_constant
    is_lost = (lists.makespan_scale and score[1] > limit) or (trial.excess and limit < 1e300)
    if lists.needs_evaluator and not is_lost:
        _export_numbers(lists)
        if len(lists.holders):
            _export_collections(lists)
        measure(lists.callback)
        copy_score(lists.callback.measured, score)
        score[0] += trial.excess / lists.typical_duration


@kernel
def copy_list(candidate: Candidate, to: Candidate) -> None:
    """Without its times."""
    for task in range(len(candidate.order)):
        to.order[task], to.modes[task] = candidate.order[task], candidate.modes[task]
    for task in range(len(candidate.order)):
        to.holds[task] = candidate.holds[task]


@kernel
def _copy(candidate: Candidate, to: Candidate) -> None:
    copy_list(candidate, to)
    for task in range(len(candidate.order)):
        placement, copy = candidate.placements[task], to.placements[task]
        copy.start, copy.end = placement.start, placement.end
        copy.cause, copy.is_queued = placement.cause, placement.is_queued
    to.last_task, to.effort = candidate.last_task, candidate.effort


@kernel
def settle_list(lists: ActivityLists, is_wanted: bool, score: Vector[float]) -> bool:
    """Keep the trial or drop it."""
    if lists.needs_evaluator:
        end_move(lists.callback, is_wanted)
    if is_wanted:
        _copy(lists.trial, lists.kept)
        if not (lists.improvements and is_within(lists.best_score, score, 0.0)):
            _copy(lists.trial, lists.best)
            copy_score(score, lists.best_score)
            lists.improvements += 1
    return is_wanted
