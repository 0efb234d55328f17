"""The best solution that a job knows, at its true costs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from lsp2py_runtime.analysis.evaluate import TermEvaluator
from lsp2py_runtime.analysis.problem import Problem
from lsp2py_runtime.engines.cpsat.encoding.encoder import Encoding
from lsp2py_runtime.model.arithmetic import are_close
from lsp2py_runtime.model.types import Number, Value

LINEAR_NOISE = 1e-9


@dataclass
class Candidate:
    values: Sequence[Value]
    # Empty if it is infeasible.
    costs: Sequence[Number]
    # The value of every variable of the program, once that is known.
    solution: Sequence[Number] | None = None


class Record:
    def __init__(self, problem: Problem, encoding: Encoding, cost_count: int) -> None:
        self.best: Candidate | None = None
        self._problem, self._encoding = problem, encoding
        self._cost_count = cost_count
        self._last_adopted: Sequence[Value] | None = None

    @cached_property
    def _evaluator(self) -> TermEvaluator:
        return TermEvaluator(self._problem)

    def _true_costs(self, values: Sequence[Value]) -> Sequence[Number]:
        return (self._evaluator.costs(values) or [])[: self._cost_count]

    def candidate(self, solution: Sequence[Number]) -> Candidate:
        encoding = self._encoding
        values = encoding.read(solution)
        if not encoding.is_exact:
            return Candidate(values, self._true_costs(values), solution)
        costs = [cost.value(solution) for cost in encoding.costs[: self._cost_count]]
        return Candidate(values, costs, solution)

    def keep_if_better(self, candidate: Candidate) -> bool:
        if not candidate.costs or (self.best and not self._is_lower(candidate, self.best)):
            return False
        self.best = candidate
        return True

    def _is_lower(self, one: Candidate, other: Candidate) -> bool:
        # A linear solver can only hold an earlier cost to within its rounding.
        noise = LINEAR_NOISE if self._encoding.program.continuous else 0.0
        for own, rival in zip(one.costs[:-1], other.costs, strict=False):
            is_tie = are_close(own, rival, noise) if isinstance(own, float) else own == rival
            if not is_tie:
                return own < rival
        return one.costs[-1] < other.costs[-1]

    def adopt(self, values: Sequence[Value] | None) -> bool:
        """Take in a solution from elsewhere, which may be infeasible. Say if it is now the best."""
        if values is None or values is self._last_adopted:
            return False
        self._last_adopted = values
        return self.keep_if_better(Candidate(values, self._true_costs(values)))
