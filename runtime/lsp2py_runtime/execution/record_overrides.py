"""`override=` for an idiomatic translation, whose data are constants and the fields of a record."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import is_dataclass
from functools import wraps
from inspect import signature
from types import FunctionType
from typing import Any, get_args, get_origin, get_type_hints

from lsp2py_runtime.base.errors import UsageError
from lsp2py_runtime.base.names import parameter_name, snake_case
from lsp2py_runtime.execution.parameters import parameter_for
from lsp2py_runtime.execution.program import Program
from lsp2py_runtime.values import Map, pairs


def override_records(
    program: Program, main: FunctionType, values: Mapping[str, Any]
) -> dict[str, Any]:
    """As in the source, they are set once the input has been read.

    Gives those that are parameters of `main` which reading does not see. They can be set at once.
    """
    namespace = program.namespace
    read = namespace.get("read_input")
    record = get_type_hints(read).get("return") if read else None
    kinds = get_type_hints(record) if is_dataclass(record) else {}
    constants = [name for name in namespace if name.isupper()]
    of_reading = signature(read).parameters if read else {}
    parameters = [name for name in signature(main).parameters if name not in of_reading]
    new_fields, new_constants, of_main = {}, {}, {}
    for name, value in values.items():
        if (field := parameter_name(name)) in kinds:
            new_fields[field] = _as_kind(kinds[field], value, name)
        elif (constant := snake_case(name).upper()) in constants:
            new_constants[constant] = _as_kind(_kind_of(namespace[constant]), value, name)
        elif parameter_for(program, name, parameters):
            of_main[name] = value
        else:
            known = ", ".join([*kinds, *constants, *parameters]) or "nothing"
            raise UsageError(
                f"cannot override '{name}' in this translation of {program.name}, which allows "
                f"{known}; a parameter of read_input() goes in the data"
            )
    if read is None:
        namespace.update(new_constants)
        return of_main

    @wraps(read)
    def read_input(*arguments: Any, **keywords: Any) -> Any:
        data = read(*arguments, **keywords)
        namespace.update(new_constants)
        for field, value in new_fields.items():
            setattr(data, field, value)
        return data

    namespace["read_input"] = read_input
    return of_main


def _kind_of(value: Any) -> Any:
    """The annotation that a constant would have, going by its first item."""
    if type(value) is list:
        return list.__class_getitem__(_kind_of(next(iter(value), None)))
    if type(value) is dict:
        return dict.__class_getitem__(tuple(map(_kind_of, next(iter(value.items()), (0, 0)))))
    return tuple.__class_getitem__(tuple(map(type, value))) if type(value) is tuple else type(value)


def _as_kind(kind: Any, value: Any, name: str) -> Any:
    """A map as the list or the dict that the translation has in its place."""
    container = get_origin(kind)
    if container not in (list, dict):
        return value
    if not isinstance(value, Map):
        raise UsageError(f"cannot override '{name}': {value!r} stands where it has a {kind}")
    *key_kind, item_kind = get_args(kind)
    if container is list:
        if [key for key, _ in pairs(value)] != list(range(len(value))):
            raise UsageError(f"cannot override '{name}': its keys must be 0, 1, 2 and so on")
        return [_as_kind(item_kind, item, name) for _, item in pairs(value)]
    entries = list(pairs(value))
    if get_origin(key_kind[0]) is tuple:
        entries = [((key,), item) for key, item in entries]
        for _ in get_args(key_kind[0])[1:]:
            rows = ((keys, _as_kind(dict[Any, Any], row, name)) for keys, row in entries)
            entries = [((*keys, key), item) for keys, row in rows for key, item in row.items()]
    return {key: _as_kind(item_kind, item, name) for key, item in entries}
