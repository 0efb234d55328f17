"""The engine that solves with OR-Tools. Only its child process ever imports them."""

from lsp2py_runtime.engines.cpsat.engine import CpSatEngine
from lsp2py_runtime.engines.cpsat.processes import prestart
from lsp2py_runtime.engines.cpsat.size import encoding_size

__all__ = ["CpSatEngine", "encoding_size", "prestart"]
