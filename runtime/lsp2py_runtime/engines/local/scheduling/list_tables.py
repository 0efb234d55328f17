"""From a schedule to the records of its activity lists."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lsp2py_runtime.engines.local.compile.network import Network
from lsp2py_runtime.engines.local.jit.records import Int32, Vector
from lsp2py_runtime.engines.local.scheduling import tuning
from lsp2py_runtime.engines.local.scheduling.bundles import Bundles, topological
from lsp2py_runtime.engines.local.scheduling.exports import export_tables
from lsp2py_runtime.engines.local.scheduling.profiles import ResourceWords
from lsp2py_runtime.engines.local.scheduling.remainder import Remainder
from lsp2py_runtime.engines.local.scheduling.state import (
    Agreement,
    Attempt,
    Candidate,
    MachineState,
    Placement,
    Population,
    StretchRecord,
    Tie,
)
from lsp2py_runtime.engines.local.specialists.common.scheduling.state import NEVER
from lsp2py_runtime.engines.local.specialists.common.scheduling.tables import make_instance
from lsp2py_runtime.engines.local.state import NONE
from lsp2py_runtime.model.graph import Graph
from lsp2py_runtime.structure.scheduling.dispatch import Dispatcher
from lsp2py_runtime.structure.scheduling.plans import PlanCodec, offsets
from lsp2py_runtime.structure.scheduling.schedule import (
    BANNED,
    UNBOUND,
    Mode,
    Precedence,
    Schedule,
)


class ListTables:
    """All threads share these."""

    def __init__(self, network: Network) -> None:
        self.remainder = remainder = network.problem.analysis(Remainder)
        self.schedule = schedule = remainder.schedule
        self.bundles = remainder.bundles
        self.codec, self.dispatcher = PlanCodec(schedule), Dispatcher(schedule)
        # The remainder calls no external function, and so needs no graph.
        self.network = Network(
            remainder.problem,
            Graph(),
            len(network.goals),
            network.kernels,
            structures=remainder.structures,
        )
        self.needs_evaluator = (
            not schedule.makespan or bool(schedule.side_constraints) or len(network.goals) > 1
        )
        self.ordered = _with_followers(schedule, self.bundles)
        self._stretches = _stretch_tables(remainder.modes)
        self._exports = export_tables(remainder, schedule, self.network)
        self.durations = np.array([mode.duration for mode in remainder.modes])

    def fields(self, *, fills_gaps: bool) -> dict[str, Any]:
        """For one `ActivityLists`. With `fills_gaps`, a task may pass others on its machines."""
        schedule, remainder, tasks = self.ordered, self.remainder, self.schedule.tasks
        words, instance = ResourceWords(schedule, has_machines=fills_gaps), make_instance(schedule)
        modes, count, makespan = instance.modes.array, len(tasks), schedule.makespan
        modes["need"], modes["is_needy"] = words.needs[:, 0], words.needs.any(axis=1)
        is_stretched = np.array([mode.stretch is not None for mode in remainder.modes])
        modes["stretch"] = np.where(is_stretched, np.cumsum(is_stretched) - 1, NONE)
        watched = [task for task, own in enumerate(tasks) if any(map(remainder.reads, own))]
        bundle_share = 1.0 if self.bundles.are_rigid else tuning.BUNDLE_SHARE
        return {
            **self._stretches,
            **_tie_tables(remainder.modes),
            **self._exports,
            "instance": instance,
            "profile": words.new_profile(),
            "has_resources": bool(modes["is_needy"].any()),
            "has_time_lags": bool(schedule.time_lags),
            "has_queues": bool(schedule.machines) and not fills_gaps,
            "least_tail": min(modes["tail"][modes["tail"] > UNBOUND].tolist(), default=0),
            "typical_duration": max(int(self.durations.mean()), 1),
            "makespan_scale": makespan.scale if makespan else 0,
            "makespan_constant": makespan.constant if makespan else 0,
            "needs_evaluator": self.needs_evaluator,
            "reads_orders": remainder.reads_orders,
            "watched": Vector.of(Int32, watched or range(count)),
            "counts": Vector.zeros(int, len(self.network.shared["collections"])),
            "flexible": Vector.of(Int32, [task for task, own in enumerate(tasks) if own[1:]]),
            "bundles": Vector.of(Int32, self.bundles.labels),
            "bundle_share": bundle_share * self.bundles.has_several_tasks,
            "hold_share": 0.0 if remainder.is_regular else tuning.HOLD_SHARE,
            **{name: _new_candidate(count) for name in ("kept", "trial", "best")},
            "best_score": Vector.zeros(float, len(self.network.goals) + 1),
            "machines": Vector.zeros(MachineState, len(schedule.machines)),
            "saved_machines": Vector.zeros(MachineState, len(instance.seats)),
            "attempts": Vector.of_columns(Attempt, count, stretched_floor=-NEVER),
            "keys": Vector.zeros(int, count),
            "spare": Vector.zeros(Int32, count),
            "marks": Vector.zeros(int, count),
            "machine_marks": Vector.zeros(int, len(schedule.machines)),
        }

    def with_followers_last(self, order: NDArray[Any]) -> NDArray[Any]:
        """An order that respects the schedule's precedences, made to respect those of `ordered`."""
        arcs = [(x.before, x.after) for x in self.ordered.precedences]
        return topological(order, np.arange(len(order)), arcs)

    def new_population(self) -> Population:
        tasks = self.schedule.tasks
        most = min(tuning.LARGEST_POPULATION, tuning.MOST_GENES // len(tasks))
        most = max(most, tuning.SMALLEST_POPULATION)
        length = sum(max(mode.duration for mode in modes) for modes in tasks)
        return Population(
            urgencies=Vector.of(int, self.dispatcher.urgencies),
            child_starts=Vector.zeros(Int32, len(tasks)),
            time_shift=max(length.bit_length() - 28, 0),
            costs=Vector.zeros(float, most),
            wanted_size=tuning.SMALLEST_POPULATION,
            **{x: Vector.zeros(Int32, most * len(tasks)) for x in ("orders", "modes", "starts")},
        )


def _new_candidate(count: int) -> Candidate:
    return Candidate(
        order=Vector.zeros(Int32, count),
        modes=Vector.zeros(Int32, count),
        holds=Vector.zeros(int, count),
        placements=Vector.zeros(Placement, count),
    )


def _with_followers(schedule: Schedule, bundles: Bundles) -> Schedule:
    """A task that uses nothing, such as a tardiness, loses nothing by coming later in the list."""
    precedences, time_lags = list(schedule.precedences), []
    for each in schedule.time_lags:
        is_idle = not any(mode.seats or mode.amounts for mode in schedule.tasks[each.after])
        is_plain = not (each.is_from_start or each.is_to_end)
        if is_idle and is_plain and bundles.labels[each.before] != bundles.labels[each.after]:
            precedences.append(Precedence(each.before, each.after, each.lag))
        else:
            time_lags.append(each)
    return replace(schedule, precedences=precedences, time_lags=time_lags)


def _tie_tables(modes: list[Mode]) -> dict[str, Vector[Any]]:
    ties = [tie for mode in modes for tie in mode.ties.items()]
    return {
        "first_ties": Vector.of(Int32, offsets([len(mode.ties) for mode in modes])),
        "ties": Vector.of(Tie, ties),
        "agreements": Vector.zeros(Agreement, max((choice + 1 for choice, _ in ties), default=0)),
    }


def _stretch_tables(modes: list[Mode]) -> dict[str, Vector[Any]]:
    stretches = [(mode, mode.stretch) for mode in modes if mode.stretch]
    calendars = [
        np.zeros(0, int)
        if stretch.calendar is None
        else _with_waits(stretch.calendar[mode.earliest - stretch.first :])
        for mode, stretch in stretches
    ]
    firsts = offsets(list(map(len, calendars)))
    rows = [
        (stretch.most, stretch.latest, NONE if stretch.calendar is None else first)
        for (_, stretch), first in zip(stretches, firsts, strict=False)
    ]
    return {
        "stretches": Vector.of(StretchRecord, rows),
        "calendars": Vector.of(int, np.concatenate([np.zeros(0, int), *calendars])),
    }


def _with_waits(calendar: NDArray[np.int64]) -> NDArray[np.int64]:
    times = np.arange(len(calendar))
    allowed = np.where(calendar == BANNED, len(calendar), times)
    return np.where(
        calendar == BANNED, times - np.minimum.accumulate(allowed[::-1])[::-1], calendar
    )
