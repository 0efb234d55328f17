"""Python's compiler has limits of its own on nesting. This words them at a line of the source."""

from __future__ import annotations

import ast
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from lsp2py.lower import walking
from lsp2py.syntax.source import Source, SourceError

_LIMITS = {
    "too many statically nested blocks": "its limit is 20 nested loops and `try` statements",
    "too many nested parentheses": "its limit is 200 nested brackets",
    "too many levels of indentation": "its limit is 100 nested statements",
}
_SURELY_COMPILED = 100


@contextmanager
def compiling(
    source: Source, tree: ast.Module, source_line: Callable[[int], int] = lambda line: line
) -> Iterator[None]:
    """Around the compilation of `tree`, or of a text of it whose lines `source_line` maps."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except SyntaxError as error:
        line = source_line(error.lineno or 1)
        raise _refusal(source, line, _LIMITS.get(error.msg, error.msg)) from None
    except (RecursionError, MemoryError):
        # A full stack gives one of these, depending on the version, and no place.
        depth, line = deepest(tree, ast.AST)
        if depth < _SURELY_COMPILED:
            raise
        raise _refusal(source, line, "it nests too deeply for the compiler") from None


def deepest(tree: ast.Module, counted: type[ast.AST]) -> tuple[int, int]:
    """The most nested nodes of a class, and the source line where they are."""
    found = 0, 1
    pending: list[tuple[ast.AST, int, int]] = [(tree, 0, 1)]
    while pending:
        node, depth, line = pending.pop()
        depth, line = depth + isinstance(node, counted), getattr(node, "lineno", line)
        found = max(found, (depth, line))
        pending += [(child, depth, line) for child in walking.children(node)]
    return found


def _refusal(source: Source, line: int, complaint: str) -> SourceError:
    advice = "move the inner part to a function of its own"
    return source.error(source.start_of(line), f"Python refuses this ({complaint}): {advice}")
