"""The finished text of a translation: formatted by Black, and stamped."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from lsp2py.emit.python_limits import compiling, deepest
from lsp2py.emit.statements import Writer
from lsp2py.lower.module import Lowered
from lsp2py.semantics.assumptions import Assumption
from lsp2py.syntax.source import Source
from lsp2py_runtime.base import stamp

# Black takes about 25 seconds and 1.5 GB for each MB, and a text this long has no reader.
LONGEST_FORMATTED = 400_000
# Its time also grows with the square of an expression's depth.
_DEEPEST_FORMATTED = 500

Starts = dict[ast.stmt, int]


@dataclass(frozen=True)
class Emitted:
    text: str
    origins: list[stamp.Origin]
    assumptions: list[Assumption]


def emit(source: Source, lowered: Lowered) -> Emitted:
    writer = Writer(lowered.notes)
    writer.block(lowered.tree.body)
    text, starts = "\n".join(writer.lines) + "\n", writer.starts
    with compiling(source, lowered.tree, partial(_source_line, starts)):
        compile(text, source.path, "exec", dont_inherit=True)
        if _is_worth_formatting(text, lowered.tree):
            text = _formatted(text)
            written = _statements(ast.parse(text))
            starts = {ours: theirs.lineno for ours, theirs in zip(starts, written, strict=True)}
    text, origins = _with_tables(text, starts, writer.tables)
    text = stamp.stamped(text, source.name, source.text, origins)
    return Emitted(text, origins, lowered.assumptions)


def _source_line(starts: Starts, line: int) -> int:
    earlier = [each.lineno for each, at in starts.items() if at <= line and hasattr(each, "lineno")]
    return earlier[-1] if earlier else 1


def _is_worth_formatting(text: str, tree: ast.Module) -> bool:
    return len(text) <= LONGEST_FORMATTED and deepest(tree, ast.expr)[0] <= _DEEPEST_FORMATTED


def _formatted(text: str) -> str:
    import black  # Slow to import, and `lsp2py run` never needs it.

    return black.format_str(text, mode=black.Mode({black.mode.TargetVersion.PY311}))


def _with_tables(
    text: str, starts: Starts, tables: dict[ast.stmt, list[str]]
) -> tuple[str, list[stamp.Origin]]:
    """The text with each table in its place, and where its statements come from."""
    lines = text.split("\n")
    origins = []
    added = 0
    for statement, line in starts.items():
        if hasattr(statement, "lineno"):
            origins.append(stamp.Origin(line + added, statement.lineno, statement.col_offset + 1))
        if table := tables.get(statement):
            lines[line - 1] = "\n".join(table)
            added += len(table) - 1
    return "\n".join(lines), origins


def _statements(tree: ast.Module) -> Iterator[ast.stmt]:
    """Every statement, in the order of the text."""
    pending: list[ast.AST] = list(reversed(tree.body))
    while pending:
        node = pending.pop()
        if isinstance(node, ast.stmt):
            yield node
        for part in ("orelse", "handlers", "body"):
            pending += reversed(getattr(node, part, ()))
