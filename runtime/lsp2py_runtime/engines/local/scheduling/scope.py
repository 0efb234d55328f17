"""Which operators a problem gets."""

from __future__ import annotations

from lsp2py_runtime.engines.local.scheduling import tuning
from lsp2py_runtime.engines.local.scheduling.remainder import Remainder, WithoutCalls
from lsp2py_runtime.engines.local.scheduling.state import Operator
from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.structure.scheduling.recognition import Scheduling
from lsp2py_runtime.structure.scheduling.temporal import TemporalNetwork


class Scope:
    def __init__(self, problem: Problem) -> None:
        # The most promising comes first.
        self.operators: list[Operator] = []
        # Whether the first of them suits the whole model, so that other methods seldom help.
        self.is_whole = False
        if not any(each.bounds.high > 1 for each in problem.terms_with(Op.INT)):
            return
        remainder = None
        if problem.analysis(WithoutCalls).problem.analysis(Scheduling).schedule:
            remainder = problem.analysis(Remainder)
        if not remainder or not remainder.bundles.are_usable:
            self.operators = [Operator.RECREATE] if _disjunction_count(problem) else []
            return
        schedule = remainder.schedule
        is_simple = remainder.is_whole and remainder.is_regular and not schedule.side_constraints
        if (schedule.side_constraints or schedule.time_lags) and _disjunction_count(problem):
            self.operators = [Operator.RECREATE, Operator.EDIT]
            is_small = _disjunction_count(problem) <= tuning.MOST_DISJUNCTIONS_TO_LEAD
            self.is_whole = is_simple and is_small and _suits_recreation(remainder)
        elif _suits_crossover(remainder):
            self.operators = [Operator.CROSSOVER, Operator.EDIT]
            self.is_whole = is_simple and not schedule.time_lags and len(problem.costs) == 1
        else:
            self.operators, self.is_whole = [Operator.EDIT], is_simple


def _disjunction_count(problem: Problem) -> int:
    return len(problem.analysis(TemporalNetwork).disjunctions)


def _suits_recreation(remainder: Remainder) -> bool:
    """Whether lags tie tasks in cycles, and there is nothing that a temporal network leaves out."""
    has_calendars = any(x.stretch and x.stretch.calendar is not None for x in remainder.modes)
    has_modes = len(remainder.modes) > len(remainder.schedule.tasks)
    has_cycles = remainder.bundles.has_several_tasks and not remainder.bundles.are_rigid
    return has_cycles and not (has_calendars or has_modes)


def _suits_crossover(remainder: Remainder) -> bool:
    """Whether a makespan depends on how tasks fit together, which no critical path shows."""
    schedule, has_several_seats = remainder.schedule, any(x.seats[1:] for x in remainder.modes)
    has_gaps = remainder.may_fill_gaps and (has_several_seats or bool(schedule.time_lags))
    # A child's tasks would often disagree on the choices that they share.
    may_cross = bool(schedule.makespan) and not schedule.has_ties
    return may_cross and (has_gaps or bool(schedule.capacities))
