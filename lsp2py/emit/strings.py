"""Writes f-strings. Black never splits a string, so a long one is written as several."""

from __future__ import annotations

import ast
import re
from collections.abc import Callable

_LONGEST = 66
_LONGEST_JOINED = 80
_WORDS = re.compile(r"[^ \n]*(?: +|\n)|[^ \n]+")


def f_strings(node: ast.JoinedStr, write: Callable[[ast.expr], str]) -> list[str]:
    """Strings that Python joins into `node`. Its fields hold no backslash or double quote."""
    pieces: list[tuple[str, bool]] = []
    for part in node.values:
        if isinstance(part, ast.FormattedValue):
            specification = vars(part).get("specification", "")
            pieces.append((f"{{{write(part.value)}{specification}}}", True))
        else:
            assert isinstance(part, ast.Constant)
            pieces += [(_escaped(word), False) for word in _WORDS.findall(str(part.value))]
    lines: list[list[tuple[str, bool]]] = [[]]
    width = 0
    for piece in pieces:
        if lines[-1] and width + len(piece[0]) > _LONGEST and len(piece[0].strip()) > 2:
            lines.append([])
            width = 0
        lines[-1].append(piece)
        width += len(piece[0])
    texts = list(map(_string, lines))
    # Black would put these side by side on one line.
    return [_string(pieces)] if len(" ".join(texts)) <= _LONGEST_JOINED else texts


def _escaped(text: str) -> str:
    return "".join('\\"' if each == '"' else repr(each)[1:-1] for each in text)


def _string(pieces: list[tuple[str, bool]]) -> str:
    if not any(is_field for _, is_field in pieces):
        return '"' + "".join(text for text, _ in pieces) + '"'
    doubled = (t if is_field else t.replace("{", "{{").replace("}", "}}") for t, is_field in pieces)
    return 'f"' + "".join(doubled) + '"'
