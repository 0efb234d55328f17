"""CP-SAT's parameters."""

from __future__ import annotations

from typing import Any

from lsp2py_runtime.engines.cpsat.solvers.program import Request
from lsp2py_runtime.model.types import Number

# With sums beyond 32 bits in its constraints, the presolve of OR-Tools 9.15 loses solutions and
# so proves false optima: see the tests, and https://github.com/google/or-tools/issues/5293.
WIDEST_PRESOLVED = 2**31 - 1


def configure(parameters: Any, request: Request, *, widest: Number, has_circuits: bool) -> None:
    parameters.cp_model_presolve = widest <= WIDEST_PRESOLVED
    parameters.catch_sigint_signal = False
    parameters.random_seed = (request.seed + request.attempt) % 2**31
    parameters.max_deterministic_time = request.work
    # The default gap is measured in doubles, which cannot tell large integers apart.
    parameters.absolute_gap_limit = 0.0
    parameters.relative_gap_limit = request.relative_gap
    parameters.num_workers = request.threads
    if has_circuits:
        parameters.linearization_level = 2
