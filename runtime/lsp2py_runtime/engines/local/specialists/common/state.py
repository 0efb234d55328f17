"""The records that several specialists share."""

from __future__ import annotations

from lsp2py_runtime.engines.local.jit.records import Record, Vector
from lsp2py_runtime.engines.local.state import Search


class EvaluatorCallback(Record):
    """A general search that follows a specialist's moves, and prices them on the whole model."""

    search: Search
    # The addresses of the entries in `kernels/callbacks.py`.
    set_word: int
    place: int
    violation: int
    end_move: int
    # Two scores: of the last solution kept, and of the last one measured. A score is the
    # violation, followed by the costs up to the one that the specialist anneals.
    kept: Vector[float]
    measured: Vector[float]


class AdaptiveTemperature(Record):
    """A temperature tuned to a target acceptance rate of uphill moves, which Python sets."""

    rate: float
    temperature: float
    # Since the temperature last changed.
    tried: int
    uphill: int
