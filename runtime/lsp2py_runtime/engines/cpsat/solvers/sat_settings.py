"""CP-SAT's parameters."""

from __future__ import annotations

from typing import Any

from lsp2py_runtime.engines.cpsat.solvers.program import Request


def configure(parameters: Any, request: Request, *, has_circuits: bool) -> None:
    parameters.catch_sigint_signal = False
    parameters.random_seed = (request.seed + request.attempt) % 2**31
    parameters.max_deterministic_time = request.work
    # The default gap is measured in doubles, which cannot tell large integers apart.
    parameters.absolute_gap_limit = 0.0
    parameters.relative_gap_limit = request.relative_gap
    parameters.num_workers = request.threads
    if has_circuits:
        parameters.linearization_level = 2
