"""Carrying a solution from one run to the next, whose data may differ."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol

from lsp2py_runtime.api.conversion import from_python, to_python
from lsp2py_runtime.base.errors import warn
from lsp2py_runtime.base.names import lsp_name
from lsp2py_runtime.model.model import Model
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.model.types import Value
from lsp2py_runtime.solving.names import Names, decisions_of
from lsp2py_runtime.solving.starts import assign_what_fits, values_by_name, values_in_document


class Values(Protocol):
    """Plain values by the name of a global: a `Result`, or a dict."""

    def __contains__(self, name: str, /) -> bool: ...

    def __getitem__(self, name: str, /) -> Any: ...


class Decided(NamedTuple):
    """A model's decisions, in the order of their making. One that is None was never set."""

    kinds: list[Op]
    values: list[Value]


def decided(model: Model) -> Decided:
    nodes = decisions_of(model)
    return Decided([model.graph.ops[n] for n in nodes], [model.assignment.get(n) for n in nodes])


def warm_start(
    model: Model,
    namespace: Mapping[str, Any],
    named: Values,
    earlier: Decided | None,
    saved: dict[str, Any] | None = None,
) -> None:
    """Give decisions their earlier values: by variable and keys, or else by order.

    `saved` is the earlier solution as its file would have it, which also names locals.
    """
    nodes = decisions_of(model)
    values = {}
    if earlier and earlier.kinds == [model.graph.ops[node] for node in nodes]:
        values = dict(zip(nodes, earlier.values, strict=True))
    if saved:
        values |= values_in_document(Names(model), saved, "")
    may_hold = model.variables.holders.may_hold
    held = {lsp_name(name): value for name, value in namespace.items() if may_hold(value)}
    names = Names(model, model.variables.visible | held)
    variables = [name for name in names.variables if name in named]
    values |= values_by_name(names, variables, lambda name: to_python(from_python(named[name])))
    if not assign_what_fits(model, values):
        warn("the start was not used: none of its values fits a decision of this model")
    elif isinstance(named, dict):
        for name in named.keys() - {*variables, *map(lsp_name, namespace)}:
            warn(f"the start has '{name}', which is no variable of this model")
