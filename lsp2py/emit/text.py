"""The finished text of a translation: formatted by Black, and stamped."""

from __future__ import annotations

import ast
import warnings
from collections.abc import Iterator
from dataclasses import dataclass

from lsp2py.emit.statements import Writer
from lsp2py.lower.module import Lowered
from lsp2py.source import Source
from lsp2py_runtime import stamp


@dataclass(frozen=True)
class Emitted:
    text: str
    origins: list[stamp.Origin]


def emit(source: Source, lowered: Lowered) -> Emitted:
    writer = Writer(lowered.notes)
    writer.block(lowered.tree.body)
    draft = "\n".join(writer.lines) + "\n"
    _check_compiles(source, draft, writer.source_lines)
    text = _formatted(draft)
    with warnings.catch_warnings(action="ignore"):
        written = ast.parse(text)
    origins = [
        stamp.Origin(theirs.lineno, ours.lineno, ours.col_offset + 1)
        for ours, theirs in zip(_statements(lowered.tree), _statements(written), strict=True)
        if hasattr(ours, "lineno")
    ]
    return Emitted(stamp.stamped(text, source.name, source.text, origins), origins)


def _check_compiles(source: Source, draft: str, source_lines: dict[int, int]) -> None:
    try:
        with warnings.catch_warnings(action="ignore"):
            compile(draft, source.path, "exec", dont_inherit=True)
    except SyntaxError as error:
        earlier = [line for at, line in source_lines.items() if at <= (error.lineno or 1)]
        raise source.too_deep(earlier[-1] if earlier else 1, error.msg) from None


def _formatted(text: str) -> str:
    import black  # Slow to import, and `lsp2py run` never needs it.

    return black.format_str(text, mode=black.Mode())


def _statements(tree: ast.Module) -> Iterator[ast.stmt]:
    """Every statement, in the order of the text."""
    pending: list[ast.AST] = list(reversed(tree.body))
    while pending:
        node = pending.pop()
        if isinstance(node, ast.stmt):
            yield node
        for part in ("orelse", "handlers", "body"):
            pending += reversed(getattr(node, part, ()))
