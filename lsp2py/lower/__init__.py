"""LSP nodes to Python `ast`, one module per family of constructs."""

from lsp2py.lower.module import lower

__all__ = ["lower"]
