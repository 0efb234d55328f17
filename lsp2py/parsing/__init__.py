"""Source text to syntax tree."""

from lsp2py.parsing.parser import parse

__all__ = ["parse"]
