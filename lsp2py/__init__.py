"""Translate LocalSolver/Hexaly (LSP) models to readable Python, and solve them."""

from lsp2py.api import load, translate
from lsp2py.source import SourceError
from lsp2py_runtime import LspError, ProgramError, Result, Unsupported, run

__all__ = [
    "LspError",
    "ProgramError",
    "Result",
    "SourceError",
    "Unsupported",
    "load",
    "run",
    "translate",
]
