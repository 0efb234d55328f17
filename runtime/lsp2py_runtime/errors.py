"""The faults that a program's author or user can cause."""


class LspError(Exception):
    """A fault in a program or its data, worded in LSP's terms. `catch` receives it."""


class Unsupported(LspError):
    """Something that lsp2py cannot do. `catch` never receives it, so it is never skipped."""
