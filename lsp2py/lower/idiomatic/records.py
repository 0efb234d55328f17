"""The dataclasses that take the place of globals, and the first values of variables."""

from __future__ import annotations

import ast

from lsp2py.lower import build
from lsp2py.lower.idiomatic import containers
from lsp2py.lower.idiomatic.assignments import is_new_map
from lsp2py.lower.idiomatic.context import IdiomaticContext
from lsp2py.semantics import kinds
from lsp2py.semantics.closed.families import Family
from lsp2py.semantics.flow.homes import Record
from lsp2py.semantics.flow.storage import fills
from lsp2py.semantics.variables import Variable

_ZEROS = {"bool": False, "int": 0, "float": 0.0, "str": ""}


def first_container(cx: IdiomaticContext, variable: Variable) -> Family | None:
    """The family of the empty container that the variable can hold until it is assigned."""
    kind = cx.inference.held_by(variable)
    is_filled = any(map(fills, variable.writes))
    return _container(cx, kind) if is_filled else None


def _container(cx: IdiomaticContext, kind: kinds.Kind) -> Family | None:
    family = cx.families.of_kind(kind) if kinds.surely_map(kind) else None
    return None if family and family.class_name else family


def needs_first_value(cx: IdiomaticContext, variable: Variable) -> bool:
    writes = cx.containers.writes
    filling = (w for w in variable.writes if fills(w) and cx.storage.at_use(w.root).is_unset)
    is_filled_unset = any(
        not (is_new_map(cx, each) or (writes.fresh.get(each) == 0 and writes.is_plain(each)))
        for each in filling
    )
    is_nil = variable in cx.containers.start_as_none
    return is_filled_unset or is_nil or cx.homes[variable].needs_start


def type_of(cx: IdiomaticContext, variable: Variable) -> str:
    """The annotation, widened if the variable starts as None though nothing should see that."""
    text = cx.types.of_variable(variable)
    if cx.homes[variable].is_input or first_container(cx, variable):
        return text
    return "Any" if needs_first_value(cx, variable) and not text.endswith("None") else text


def dataclass(cx: IdiomaticContext, record: Record) -> ast.stmt:
    fields = [
        build.annotated(
            cx.naming.of(each), cx.annotation(type_of(cx, each)), _default(cx, record, each)
        )
        for each in record.fields
    ]
    made = build.class_(cx.naming.classes[record], None, [*fields])
    made.decorator_list.append(cx.imported("dataclasses", "dataclass"))
    return made


def _default(cx: IdiomaticContext, record: Record, variable: Variable) -> ast.expr | None:
    if record.is_made_last or all(cx.homes[each].is_input for each in record.fields):
        return None
    text, kind = type_of(cx, variable), cx.inference.held_by(variable)
    is_always_set = not cx.storage.unset_reads(variable)
    family = first_container(cx, variable)
    if is_always_set:
        family = _container(cx, kind)
    if family:
        return build.call(
            cx.imported("dataclasses", "field"), default_factory=containers.factory(cx, family)
        )
    if cx.homes[variable].default and (value := variable.writes[0].value):
        return cx.value(value)
    if text == "Any" or text.endswith("None"):
        return build.constant(None)
    if is_always_set and text in _ZEROS:
        return build.constant(_ZEROS[text])
    unset = build.constant(False)
    return build.call(cx.imported("dataclasses", "field"), init=unset, repr=unset)


def instance(cx: IdiomaticContext, record: Record) -> ast.expr:
    """A new instance, from the locals that have the names of its fields."""
    kind = build.name(cx.naming.classes[record])
    given = [each for each in record.fields if record.is_made_last or cx.homes[each].is_input]
    names = [build.name(cx.naming.of(each)) for each in given]
    if len(given) == len(record.fields):
        return build.call(kind, *names)
    return build.call(kind, **{name.id: name for name in names})
