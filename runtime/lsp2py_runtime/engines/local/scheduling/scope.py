"""Which operators a problem gets."""

from __future__ import annotations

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
        is_explained = False
        schedule = problem.analysis(WithoutCalls).problem.analysis(Scheduling).schedule
        if schedule and (remainder := problem.analysis(Remainder)).bundles.are_usable:
            is_explained = not (schedule.side_constraints or schedule.time_lags)
            self.is_whole = is_explained and remainder.is_whole and remainder.is_regular
            if _suits_crossover(remainder):
                self.operators.append(Operator.CROSSOVER)
                self.is_whole &= len(problem.costs) == 1
            self.operators.append(Operator.EDIT)
        if not is_explained and problem.analysis(TemporalNetwork).disjunctions:
            self.operators.insert(0, Operator.RECREATE)


def _suits_crossover(remainder: Remainder) -> bool:
    """Whether a makespan depends on how tasks fit together, which no critical path shows."""
    schedule, has_several_seats = remainder.schedule, any(x.seats[1:] for x in remainder.modes)
    has_gaps = remainder.may_fill_gaps and (has_several_seats or bool(schedule.time_lags))
    # A child's tasks would often disagree on the choices that they share.
    may_cross = bool(schedule.makespan) and not schedule.has_ties
    return may_cross and (has_gaps or bool(schedule.capacities))
