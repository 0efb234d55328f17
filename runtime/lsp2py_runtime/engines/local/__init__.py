"""Our own local search: annealing over an incrementally evaluated network, as machine code."""

from lsp2py_runtime.engines.local.engine import LocalEngine
from lsp2py_runtime.engines.local.preloading import preload

__all__ = ["LocalEngine", "preload"]
