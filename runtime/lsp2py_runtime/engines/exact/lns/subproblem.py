"""One short solve of a neighbourhood, for each cost in turn."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from lsp2py_runtime.engines.exact.backends.program import SolveRequest, SolverStatus
from lsp2py_runtime.engines.exact.encoding.encoder import Encoding
from lsp2py_runtime.model.types import Number, Value


class Answer(NamedTuple):
    # A value for each of the encoding's decisions. It has yet to be evaluated.
    values: Sequence[Value] | None
    # Whether the solver searched all of it.
    is_complete: bool
    work: float


class LastSolution:
    """Keeps the last solution."""

    def __init__(self, must_stop: Callable[[], bool]) -> None:
        self.solution: Sequence[Number] | None = None
        self.must_stop = must_stop

    def on_solution(self, solution: Sequence[Number], work: float) -> None:
        self.solution = solution

    def on_bound(self, bound: Number) -> None:
        """Ignored: a bound on a part says nothing of the whole."""


def improve(
    encoding: Encoding,
    known_costs: Sequence[Number],
    request: SolveRequest,
    must_stop: Callable[[], bool],
) -> Answer:
    """Look for a solution that is no worse than the known costs. `request` has the limits."""
    last, work, is_complete = LastSolution(must_stop), 0.0, True
    for cost, known in zip(encoding.costs, known_costs, strict=False):
        if not cost.objective.terms:
            continue
        cap = math.inf if known == math.inf else cost.cap(known)
        if last.solution is not None:
            cap = cost.objective.value(last.solution)
            request = replace(request, hint=dict(enumerate(last.solution)))
        if known > cost.lowest or last.solution is not None:
            outcome = encoding.program.solve(
                replace(request, objective=cost.objective, objective_cap=cap), last
            )
            work += outcome.work
            is_complete = outcome.status is not SolverStatus.CUT_SHORT
            if last.solution is None:
                break
            cap = cost.objective.value(last.solution)
        if not is_complete:
            break
        request = replace(request, caps=[*request.caps, (cost.objective, cap)])
    values = None if last.solution is None else encoding.read(last.solution)
    return Answer(values, is_complete, work)
