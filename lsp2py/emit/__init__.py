"""Python's tree to text. `ast.unparse` drops comments, and its output changes between versions."""

from lsp2py.emit.text import Emitted, emit

__all__ = ["Emitted", "emit"]
