"""The part of a problem that a schedule leaves to the general evaluator."""

from __future__ import annotations

import numpy as np

from lsp2py_runtime.engines.local.scheduling.bundles import Bundles
from lsp2py_runtime.ir.calls import without_calls
from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.ir.terms import Term
from lsp2py_runtime.model.ops import DECISIONS, Op
from lsp2py_runtime.structure.groups import Structures, find_structures
from lsp2py_runtime.structure.scheduling.recognition import Scheduling
from lsp2py_runtime.structure.scheduling.schedule import BANNED, Mode

_ORDERLESS = frozenset({Op.CONTAINS, Op.COUNT, Op.ELEMENT_SUM, Op.FIND})
_RISING = frozenset({Op.MAX, Op.MIN, Op.AND, Op.OR, Op.CEIL, Op.FLOOR, Op.ROUND, Op.SQRT})


class WithoutCalls:
    def __init__(self, problem: Problem) -> None:
        self.problem = without_calls(problem)


class Remainder:
    """It leaves out what calls an external function, which is too costly to try."""

    def __init__(self, whole: Problem) -> None:
        problem = whole.analysis(WithoutCalls).problem
        schedule = problem.analysis(Scheduling).schedule
        assert schedule
        self.schedule, self.bundles = schedule, Bundles(schedule)
        constraints = list(schedule.side_constraints)
        self.problem = Problem(problem.decisions, constraints, problem.costs, problem.loops)
        # Modes set whole one-hot groups, so the evaluator need not keep them.
        self.structures = Structures(find_structures(problem).families, [], constraints)
        terms = self.problem.terms
        self.read = {term for term in terms if term.op in DECISIONS}
        self.modes = [mode for modes in schedule.tasks for mode in modes]
        settings = [setting for mode in self.modes for setting in mode.settings]
        decided = {setting.decision for setting in settings}
        decided.update(schedule.collections)
        # Whether activity lists set all that counts, and are priced on all of it.
        self.is_whole = problem is whole and self.read <= decided
        self.reads_orders = _reads_orders(terms)
        # Whether machines can count as resources, which let a task of no length pass at any time.
        self.may_fill_gaps = (
            not (self.reads_orders or self.bundles.are_rigid)
            and all(machine.setups is None for machine in schedule.machines)
            and all(mode.duration or not mode.seats for mode in self.modes)
        )
        times = {setting.decision for setting in settings if setting.is_time}
        self.is_regular = _is_regular(self.problem, times) and all(map(_ends_in_order, self.modes))

    def reads(self, mode: Mode) -> bool:
        own = [*(x.decision for x in mode.settings), *(holder for holder, _ in mode.places)]
        return not self.read.isdisjoint(own)


def _ends_in_order(mode: Mode) -> bool:
    """Whether a later start never gives an earlier end."""
    if not mode.stretch or (calendar := mode.stretch.calendar) is None:
        return True
    ends = (np.arange(len(calendar)) + calendar)[calendar != BANNED]
    return bool((np.diff(ends) >= 0).all())


def _reads_orders(terms: list[Term]) -> bool:
    """Whether anything may depend on the order of a list."""
    lists: set[Term] = set()
    for term in terms:
        if term.op is Op.LIST or (term.op is Op.ARRAY and not lists.isdisjoint(term.operands)):
            lists.add(term)
        elif term.op not in _ORDERLESS and not lists.isdisjoint(term.operands):
            return True
    return False


def _is_regular(problem: Problem, times: set[Term]) -> bool:
    """Whether the problem is regular: starting later never lowers a cost or a violation."""
    # For each term that depends on times: 1 if it rises with them, -1 if it falls, else 0.
    trends = dict.fromkeys(times, 1)
    for term in problem.terms:
        if not trends.keys().isdisjoint(term.operands):
            pairs = zip(term.operands, _signs(term), strict=True)
            found = {sign * trends[operand] for operand, sign in pairs if operand in trends}
            trends[term] = found.pop() if len(found) == 1 else 0
    costs_rise = all(trends.get(cost, 1) == 1 for cost in problem.costs)
    return costs_rise and all(trends.get(each, -1) == -1 for each in problem.constraints)


def _signs(term: Term) -> list[int]:
    op, operands = term.op, term.operands
    if op is Op.LINEAR:
        return [1 if weight >= 0 else -1 for weight in term.data.coefficients]
    if op is Op.LEQ or op is Op.LT:
        return [-1, 1]
    if op is Op.NOT:
        return [-1]
    if op is Op.IIF:
        return [0, 1, 1]
    is_rising = op in _RISING or (op is Op.PROD and all(x.bounds.low >= 0 for x in operands))
    if op in (Op.POW, Op.DIV) and operands[0].bounds.low >= 0 and operands[1].bounds.low > 0:
        return [1, 0]
    return [int(is_rising)] * len(operands)
