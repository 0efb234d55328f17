"""Python's data to LSP values, and back."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping
from typing import Any

from lsp2py_runtime.values import Map, Native, String, Symbolic, pairs, sequence
from lsp2py_runtime.values.objects import Object


def from_python(value: Any) -> Any:
    """A copy of `value` as an LSP value. Lists, dicts, arrays and pandas objects become maps."""
    if value is None or type(value) in (bool, int, float) or isinstance(value, Native | range):
        return value
    if isinstance(value, str):
        return String(value)
    if isinstance(value, Map):
        return _keyed(pairs(value))
    if isinstance(value, Mapping):
        return _keyed(value.items())
    if hasattr(value, "to_dict"):  # A Series goes by its index, and a DataFrame row by row.
        return from_python(value.to_dict("index") if hasattr(value, "columns") else value.to_dict())
    if hasattr(value, "tolist"):
        return from_python(value.tolist())
    if isinstance(value, numbers.Real):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    if isinstance(value, list | tuple | set | frozenset):
        return sequence(
            map(from_python, sorted(value) if isinstance(value, set | frozenset) else value)
        )
    if hasattr(value, "__fspath__"):
        return String(value.__fspath__())
    if callable(value):
        return value
    raise TypeError(f"a value of type {type(value).__name__} has no counterpart in LSP")


def _keyed(entries: Iterable[tuple[Any, Any]]) -> Map:
    made = Map()
    for key, value in entries:
        path = tuple(map(from_python, key)) if isinstance(key, tuple) else from_python(key)
        made[path] = from_python(value)
    return made


def to_python(value: Any, seen: dict[int, Any] | None = None) -> Any:
    """`value` as plain Python: lists for sequences, dicts for other maps, solution values."""
    seen = {} if seen is None else seen
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Symbolic):
        return value._plain()
    if id(value) in seen:
        return seen[id(value)]
    if isinstance(value, Object) or (isinstance(value, Map) and not value._is_sequence()):
        entries = pairs(value) if isinstance(value, Map) else vars(value).items()
        keyed = seen[id(value)] = {}
        keyed.update({_key(key): to_python(item, seen) for key, item in entries})
        return keyed
    if isinstance(value, Map) or (isinstance(value, Native) and hasattr(value, "__iter__")):
        listed = seen[id(value)] = []
        listed += [to_python(item, seen) for item in value]
        return listed
    return value


def _key(key: Any) -> Any:
    return str(key) if isinstance(key, str) else key
