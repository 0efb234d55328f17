"""Our own local search: annealing over an incrementally evaluated network, as machine code."""

from lsp2py_runtime.engines.local.engine import LocalEngine

__all__ = ["LocalEngine"]
