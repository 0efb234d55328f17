"""The text form of values, and the names of their types."""

from __future__ import annotations

from typing import Any

from lsp2py_runtime.values.protocols import Native, Symbolic

_TYPE_NAMES: tuple[tuple[type, str], ...] = (
    (type(None), "nil"),
    (bool, "bool"),
    (int, "int"),
    (float, "double"),
    (str, "string"),
    (dict, "map"),
    (range, "range"),
    (Symbolic, "model expression"),
    (type, "class"),
)


def type_name(value: object) -> str:
    """What messages call the type of `value`."""
    for kind, name in _TYPE_NAMES:
        if isinstance(value, kind):
            return name
    if callable(value) and not isinstance(value, Native):
        return "function"
    return type(value).__name__


def to_text(value: Any) -> str:
    """`value` as `print` writes it."""
    if isinstance(value, str):
        return str(value)
    if isinstance(value, int):
        return str(int(value))
    if isinstance(value, float):
        return f"{value:.15g}"
    if value is None:
        return "nil"
    if isinstance(value, range):
        return f"{value.start}...{value.stop}"
    if callable(value) and not isinstance(value, Native | type):
        return "<function>"
    return str(value)


def quoted(value: object) -> str:
    """The text form, with quotes around a string."""
    return f'"{value}"' if isinstance(value, str) else to_text(value)


def described(value: object) -> str:
    """A short phrase for a value in a message, such as `the int 5` or `a map`."""
    if value is None:
        return "nil"
    if isinstance(value, int | float | str):
        text = quoted(value)
        return f"the {type_name(value)} {text if len(text) <= 60 else text[:57] + '...'}"
    name = type_name(value)
    return f"{'an' if name[0] in 'aeiouAEIOU' else 'a'} {name}"
