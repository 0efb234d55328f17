"""Setting up the evaluator callback, through which a specialist checks its moves."""

from __future__ import annotations

from lsp2py_runtime.engines.local.jit.records import Vector
from lsp2py_runtime.engines.local.searcher import Searcher
from lsp2py_runtime.engines.local.specialists.common.state import EvaluatorCallback


def make_callback(searcher: Searcher, focus: int) -> tuple[EvaluatorCallback, Searcher]:
    """A callback whose scores end with the cost `focus`, and a searcher of its own.

    After `load` on that searcher, a kernel must call `end_move(callback, True)` to learn its score.
    """
    network, own = searcher.network, searcher.twin()
    entries = ("set_word", "place", "violation", "end_move")
    callback = EvaluatorCallback(
        search=own.search,
        kept=Vector.zeros(float, focus + 2),
        measured=Vector.zeros(float, focus + 2),
        **{name: network.kernels.address(f"callbacks.{name}") for name in entries},
    )
    return callback, own
