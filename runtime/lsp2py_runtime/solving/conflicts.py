"""Why a model has no solution: a small set of statements that cannot all hold."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from time import monotonic
from typing import NamedTuple

from lsp2py_runtime.base.errors import Unsupported
from lsp2py_runtime.engines.portfolio.incumbent import Incumbent, Status
from lsp2py_runtime.engines.portfolio.portfolio import AUTO, CPSAT
from lsp2py_runtime.model.evaluator import Assignment, Evaluator
from lsp2py_runtime.model.formulation import Constraint, Formulation, Objective
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.model.variables import named_values
from lsp2py_runtime.solving.plan import Plan, Stage
from lsp2py_runtime.solving.search import Hooks, Solve
from lsp2py_runtime.solving.statement_text import Statement, pass_key, reason

# One part of the model gets this share of the time. If that does not decide it, it counts as
# consistent. The answer is then still a true conflict, though perhaps not a smallest one.
SHARE_FOR_A_PART = 0.1
# The first part also waits for the exact engine to load.
LEAST_SECONDS_FOR_A_PART = 2.5
# Only so small a conflict has its members' values worked out.
MOST_WITH_VALUES = 12
SECONDS_FOR_VALUES = 0.5
# More are first thinned out by their lines and loops.
_FEW_STATEMENTS = 16

# Whether the left side must rise, and not fall, for a false comparison to hold.
_MUST_RISE = {Op.GEQ: True, Op.GT: True, Op.LEQ: False, Op.LT: False}


class Conflict(NamedTuple):
    # Empty if no inconsistency was proved.
    statements: Sequence[Statement] = ()
    # For each statement, what is wrong with it when all the others hold. Empty if not known.
    reasons: Sequence[str] = ()
    # Whether it is proved that none can be left out.
    is_minimal: bool = True


class ConflictSearch:
    def __init__(self, formulation: Formulation, seconds: float, must_stop: Callable[[], bool]):
        self._formulation = formulation
        self.statements: list[Statement] = [*formulation.constraints, *formulation.objectives]
        self._seconds = seconds
        self._seconds_for_a_part = max(SHARE_FOR_A_PART * seconds, LEAST_SECONDS_FOR_A_PART)
        self._deadline = monotonic() + seconds
        self._must_stop = must_stop
        self._is_minimal = True
        self._start: Assignment = {}
        graph = formulation.graph
        constants = (node for node, op in enumerate(graph.ops) if op is Op.CONSTANT)
        self._constant = next((x for x in constants if type(graph.payloads[x]) is int), None)
        # The exact engine starts sooner. Local search joins once that has failed on a part.
        self._engine = CPSAT

    def find(self, proved: Sequence[Statement] = ()) -> Conflict:
        """Narrow down statements that are known to conflict, or else the whole model."""
        if not proved:
            if not self._conflicts(self.statements, self._seconds):
                return Conflict(is_minimal=self._is_minimal)
            self._deadline = monotonic() + self._seconds
        suspects = list(proved or self.statements)
        if len(suspects) > _FEW_STATEMENTS:
            suspects = self._without_lines(suspects)
            for variable in dict.fromkeys(name for each in suspects for name in _loops(each)):
                suspects = self._within_fewer_passes(suspects, variable)
        needed = self._narrowest(suspects)
        reasons = [self._reason(needed, index) for index in range(len(needed))]
        return Conflict(needed, reasons, self._is_minimal)

    def _is_over(self) -> bool:
        return monotonic() >= self._deadline or self._must_stop()

    def _without_lines(self, suspects: list[Statement]) -> list[Statement]:
        """Leave out all that one line states, the most prolific line first."""
        for line, count in Counter(map(_line, suspects)).most_common():
            rest = [each for each in suspects if _line(each) != line]
            if count > 1 and rest and self._conflicts(rest):
                suspects = rest
        return suspects

    def _within_fewer_passes(self, suspects: list[Statement], variable: str) -> list[Statement]:
        """A conflict is often about one day or one machine, across several lines."""
        passes = [_loops(each).get(variable) for each in suspects]
        values = list(dict.fromkeys(each for each in passes if each is not None))
        narrowest = suspects
        while len(values) > 1:
            half, quarter = (len(values) + 1) // 2, len(values) // 4
            parts = [values[:half], values[half:]]
            for part in parts + [values[quarter : quarter + half]] * (quarter > 0):
                kept = {None, *part}
                fewer = [x for x, value in zip(suspects, passes, strict=True) if value in kept]
                if self._conflicts(fewer):
                    narrowest, values = fewer, part
                    break
            else:
                break
        return narrowest

    def _narrowest(self, suspects: list[Statement]) -> list[Statement]:
        """A part that could not be decided may be, once there are fewer statements around it."""
        self._is_minimal = True
        needed = self._needed([], suspects)
        if self._is_minimal or len(needed) == len(suspects) or self._is_over():
            return needed
        return self._narrowest(needed)

    def _needed(self, given: list[Statement], suspects: list[Statement]) -> list[Statement]:
        """The suspects that it takes to conflict with the given ones: Junker's QuickXplain."""
        if len(suspects) == 1:
            return suspects
        if self._is_over():
            self._is_minimal = False
            return suspects
        first, second = suspects[: len(suspects) // 2], suspects[len(suspects) // 2 :]
        if self._conflicts(given + first):
            return self._needed(given, first)
        later = self._needed(given + first, second)
        if self._conflicts(given + later):
            return later
        return self._needed(given + later, first) + later

    def _conflicts(self, statements: Sequence[Statement], seconds: float | None = None) -> bool:
        status = Status.INFEASIBLE
        if not self._is_over():
            status = self._solve(statements, seconds or self._seconds_for_a_part).status
        self._is_minimal &= status is not Status.INFEASIBLE
        return status is Status.INCONSISTENT

    def _solve(
        self, statements: Sequence[Statement], seconds: float, goals: Sequence[Objective] = ()
    ) -> Incumbent:
        """Without goals, the search ends at its first solution."""
        constraints = tuple(each for each in statements if isinstance(each, Constraint))
        defined = [each for each in statements if isinstance(each, Objective)]
        first = goals or [Objective(self._neutral(x), True, x.site) for x in constraints[:1]]
        objectives = (*first, *defined)
        thresholds: list[float | None] = [None] * len(objectives)
        part = Formulation(self._formulation.graph, constraints, objectives)
        plan = Plan((Stage(max(len(goals), 1), seconds, math.inf),), threads=2, gap_limit=0.0)
        search = Solve(part, self._start, thresholds, plan)

        def must_stop() -> bool:
            return self._is_over() or (not goals and search.best.verdict.is_feasible)

        try:
            search.run(self._engine, 0, Hooks(must_stop=must_stop))
        except Unsupported:
            if self._engine == AUTO:
                raise
        if search.best.status is Status.INFEASIBLE and self._engine != AUTO:
            self._engine = AUTO
            return self._solve(statements, seconds, goals)
        if search.best.verdict.is_feasible:
            self._start = search.best.solution.assignment
        return search.best

    def _neutral(self, constraint: Constraint) -> int:
        """An objective that asks for nothing. The truth of a comparison is harder to encode."""
        return constraint.node if self._constant is None else self._constant

    def _reason(self, conflict: list[Statement], index: int) -> str:
        """Of a solution that meets the others, and comes as near to this one as was found."""
        statement, others = conflict[index], conflict[:index] + conflict[index + 1 :]
        if len(conflict) > MOST_WITH_VALUES or self._is_over():
            return ""
        if others and not self._solve(others, self._seconds_for_a_part).verdict.is_feasible:
            return ""
        alone = tuple(each for each in [statement] if isinstance(each, Constraint))
        formulation = Formulation(self._formulation.graph, alone, ())
        solution = Evaluator(formulation, self._start)
        if goals := self._goals(statement, solution):
            self._solve(others, SECONDS_FOR_VALUES, goals)
            nearer = Evaluator(formulation, self._start)
            # One side of `==` may have passed the other, as an odd number does an even one.
            if self._goals(statement, nearer) == goals:
                solution = nearer
        return reason(statement, formulation.graph, solution)

    def _goals(self, statement: Statement, solution: Evaluator) -> list[Objective]:
        """Objectives that bring the two sides of a comparison together."""
        graph = self._formulation.graph
        op, sides = graph.ops[statement.node], graph.operands(statement.node)
        if isinstance(statement, Objective) or not (op in _MUST_RISE or op is Op.EQ):
            return []
        left, right = map(solution.value, sides)
        if left is None or right is None:
            return []
        must_rise = _MUST_RISE.get(op, left < right)
        return [
            Objective(side, must_rise == (place == 0), statement.site)
            for place, side in enumerate(sides)
            if graph.ops[side] is not Op.CONSTANT
        ]


def _line(statement: Statement) -> Hashable:
    return id(statement.site[0]), statement.site[1]


def _loops(statement: Statement) -> dict[str, Hashable]:
    values = named_values(statement.loops) if isinstance(statement, Constraint) else {}
    return {name: pass_key(value) for name, value in values.items()}
