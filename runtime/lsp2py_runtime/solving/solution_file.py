"""The JSON file of a solution. `docs/reference/solution-files.md` describes its format."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from lsp2py_runtime.base.errors import LspError
from lsp2py_runtime.base.textfiles import decode, read_bytes, write_whole
from lsp2py_runtime.model.evaluator import Assignment, default_value
from lsp2py_runtime.model.types import Interval, Number, Value
from lsp2py_runtime.solving.names import Names, decisions_of

FORMAT = "lsp2py solution"
VERSION = 1
LEFT_ALONE = "It is left as it is: delete it, or save elsewhere"

Document = dict[str, Any]
# Decisions' nodes, under the text of the keys that lead to them.
_Tree = dict[str, Any]


def key_text(key: Any) -> str:
    """JSON's keys are strings."""
    return key if isinstance(key, str) else repr(key)


def plain(value: Value) -> Any:
    if isinstance(value, Interval):
        return {"start": value.start, "end": value.end} if value.present else None
    return list(value) if isinstance(value, tuple) else value


def document(
    program: str,
    solve: int,
    status: str,
    objectives: Iterable[Number | None],
    decisions: dict[str, Any],
    unnamed: Sequence[Any],
) -> Document:
    return {
        "format": FORMAT,
        "version": VERSION,
        "program": program,
        "solve": solve,
        "status": status,
        "objectives": [x if x is not None and math.isfinite(x) else None for x in objectives],
        "decisions": decisions,
    } | ({"unnamed": list(unnamed)} if unnamed else {})


class Layout:
    """Where each decision of a model stands in the file."""

    def __init__(self, names: Names) -> None:
        self._graph = names.model.graph
        self._names = names
        self._decisions = decisions_of(names.model)

    @cached_property
    def _places(self) -> tuple[_Tree, list[int]]:
        tree: _Tree = {}
        decisions = set(self._decisions)
        for node, path in self._names.of_nodes.items():
            if node in decisions and _insert(tree, list(map(key_text, path)), node):
                decisions.remove(node)
        return tree, sorted(decisions)

    @property
    def variables(self) -> list[str]:
        return list(self._places[0])

    @property
    def unnamed(self) -> list[int]:
        return self._places[1]

    def values(self, assignment: Assignment) -> tuple[dict[str, Any], list[Any]]:
        """Those of the named decisions, and of the others."""

        def filled(part: _Tree | int) -> Any:
            if isinstance(part, int):
                value = assignment.get(part)
                return plain(default_value(self._graph, part) if value is None else value)
            if all(str(index) in part for index in range(len(part))):
                return [filled(part[str(index)]) for index in range(len(part))]
            return {key: filled(inner) for key, inner in part.items()}

        tree, unnamed = self._places
        return {name: filled(part) for name, part in tree.items()}, list(map(filled, unnamed))


def _insert(tree: _Tree, keys: list[str], node: int) -> bool:
    """False if the place is taken, as it is for the key 1 beside the key "1"."""
    for key in keys[:-1]:
        tree = tree.setdefault(key, {})
        if not isinstance(tree, dict):
            return False
    return bool(tree.setdefault(keys[-1], node) == node)


def write(path: Path, content: Document) -> None:
    write_whole(path, "".join([*_pieces(content, ""), "\n"]).encode("utf-8", "backslashreplace"))


def _pieces(value: Any, indent: str) -> Iterator[str]:
    """A container of numbers takes one line, and any other a line for each entry."""
    is_keyed = isinstance(value, dict)
    items = value.values() if is_keyed else value if isinstance(value, list) else ()
    if {dict, list}.isdisjoint(map(type, items)) and not (is_keyed and len(indent) <= 2 and value):
        yield json.dumps(value, ensure_ascii=False)
        return
    yield "{" if is_keyed else "["
    for place, (key, item) in enumerate(value.items() if is_keyed else enumerate(value)):
        yield f"{',' if place else ''}\n{indent}  "
        if is_keyed:
            yield f"{json.dumps(key, ensure_ascii=False)}: "
        yield from _pieces(item, f"{indent}  ")
    yield f"\n{indent}{'}' if is_keyed else ']'}"


def read(path: Path) -> Document:
    text = decode(read_bytes(path), str(path))
    try:
        content = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        fault = "is damaged" if f'"{FORMAT}"' in text else "is not a solution file"
        detail = error.msg.lower().removesuffix(" at").removesuffix(" starting")
        raise LspError(f"{path}:{error.lineno}: this {fault}: {detail}") from None
    except (ValueError, RecursionError) as error:
        raise LspError(f"{path}: this is damaged: {error}") from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise LspError(f'{path}: this is not a solution file: it lacks "format": "{FORMAT}"')
    version = content.get("version")
    if not isinstance(version, int | float) or version < 1:
        raise LspError(f'{path}: this is damaged: its "version" must be a number such as {VERSION}')
    if version > VERSION:
        raise LspError(f"{path}: this has version {version}, which needs a later release of lsp2py")
    if not isinstance(content.get("decisions"), dict):
        raise LspError(f'{path}: this is damaged: its "decisions" must be an object')
    if not isinstance(content.get("unnamed", []), list):
        raise LspError(f'{path}: this is damaged: its "unnamed" must be an array')
    return content


def _without_repeats(entries: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in entries:
        if key in found:
            raise ValueError(f'the key "{key}" stands twice in one object')
        found[key] = value
    return found


def replaceable(path: Path) -> Document | None:
    """What saving to this path would replace. Anything but a solution is refused."""
    if path.is_dir() or not path.parent.is_dir():
        raise LspError(f"cannot write the solution to '{path}'")
    if not path.is_file() or not path.stat().st_size:
        return None
    try:
        return read(path)
    except LspError as error:
        raise LspError(f"{error}. {LEFT_ALONE}") from None
