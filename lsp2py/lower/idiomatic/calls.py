"""Calls: of the program's functions, with what they used to find in globals, and of the library."""

from __future__ import annotations

import ast

from lsp2py.lower import build
from lsp2py.lower import calls as exact
from lsp2py.lower.idiomatic import containers, modelling, numbers, text
from lsp2py.lower.idiomatic.context import Handover, IdiomaticContext
from lsp2py.semantics import library
from lsp2py.semantics.flow.homes import Record
from lsp2py.semantics.flow.plain_classes import Instance, attribute_name, is_method
from lsp2py.semantics.kinds import Tag
from lsp2py.semantics.variables import Variable
from lsp2py.syntax import nodes as lsp

_OPENERS = {"openRead": "open_read", "openWrite": "open_write", "openAppend": "open_append"}
_READS = {
    "readInt": "read_int",
    "readDouble": "read_float",
    "readString": "read_word",
    "readln": "read_line",
}


def passed_to(cx: IdiomaticContext, function: lsp.Node) -> list[Record | Variable]:
    """What a function takes before its own parameters, other than the model."""
    records = [record for record in cx.unit.records if function in record.receivers]
    return [*records, *(v for v, home in cx.homes.items() if function in home.receivers)]


def _with_extras(
    cx: IdiomaticContext, node: lsp.Node, function: lsp.Function, made: ast.Call
) -> ast.Call:
    at = len(made.args)
    cx.models.handovers.append(Handover(made, at, function, cx.model_in_scope(node), cx.definition))
    for each in passed_to(cx, function):
        if isinstance(each, Record):
            made.args.append(build.name(cx.naming.instances[each]))
        else:
            made.args.append(cx.load(each))
    return made


def function_value(cx: IdiomaticContext, node: lsp.Name, function: lsp.Function) -> ast.expr:
    """A function that the library will call. `partial` is dropped again if it binds nothing."""
    name = cx.load(cx.scopes.variables[node])
    if function in cx.graph.fixed:
        return name
    return _with_extras(cx, node, function, build.call(build.name("partial"), name))


def call(cx: IdiomaticContext, node: lsp.Call) -> ast.expr | None:
    if function := cx.graph.direct.get(node):
        callee, arguments = cx.load(cx.scopes.globals[function.name]), list(node.arguments)
        if is_method(function) and not isinstance(this := arguments.pop(0), Instance):
            member = attribute_name(function.name.partition(".")[2])
            callee = build.attribute(cx.value(this), member)
        made = _with_extras(cx, node, function, build.call(callee))
        if node.brackets:
            made.args.append(ast.Starred(exact.generator(cx, node), ast.Load()))
        else:
            made.args += map(cx.value, arguments)
        return made
    if name := cx.scopes.builtin(node.callee):
        return _builtin(cx, node, name)
    return _method(cx, node, node.callee) if isinstance(node.callee, lsp.Member) else None


def _builtin(cx: IdiomaticContext, node: lsp.Call, name: str) -> ast.expr | None:
    if name in library.PRINTING:
        return text.printing(cx, node, name, None)
    if name in _OPENERS and not node.brackets:
        return build.helper(_OPENERS[name], *(cx.value(each, bare=True) for each in node.arguments))
    if name == "map" and cx.plain_family(node):
        return containers.iterated_map(cx, node)
    only = node.arguments[0] if len(node.arguments) == 1 and not node.brackets else None
    if name == "count" and only and (cx.plain_family(only) or containers.has_length(cx, only)):
        return cx.call_builtin("len", cx.value(only))
    return modelling.operator(cx, node, name) or numbers.function(cx, node, name)


def _method(cx: IdiomaticContext, node: lsp.Call, callee: lsp.Member) -> ast.expr | None:
    name, kind, module = callee.name, cx.kind(callee.base), cx.inference.module_of(callee.base)
    use = cx.scopes.declared(callee.base)
    if isinstance(use, lsp.UseDeclaration) and not (use.imports[0].member or node.brackets):
        unit = cx.unit.used_units.get(use.module)
        if unit and not unit.is_main and name in unit.exported_functions:
            function = build.attribute(cx.value(callee.base), unit.exported_functions[name])
            return build.call(function, *map(cx.value, node.arguments))
    if module == "math":
        return numbers.function(cx, node, name)
    if module == "io" and name in _OPENERS:
        return _builtin(cx, node, name)
    if (
        kind - {Tag.NIL} == {Tag.READER}
        and name in _READS
        and not (node.arguments or node.brackets)
    ):
        return build.method(cx.value(callee.base), _READS[name])
    if kind == {Tag.WRITER} and name in library.PRINTING:
        return text.printing(cx, node, name, callee.base)
    match callee:
        case lsp.Member(base=lsp.Member(name="model", base=owner), name="close" | "open"):
            variable = cx.scopes.variable(owner)
            if variable in cx.models.optimizers and variable and not node.arguments:
                return build.method(cx.models.optimizers[variable], name)
    return containers.method(cx, node, callee) or text.string_method(cx, node, callee)


def for_library(cx: IdiomaticContext, node: lsp.Expression, made: ast.expr) -> ast.expr:
    """`made` as an argument that the runtime takes only as a `Map`."""
    family, call = cx.plain_family(node), cx.outline.parents[node]
    if family is None or not isinstance(call, lsp.Call):
        return made
    name = cx.scopes.builtin(call.callee)
    if name is None:
        is_printed = getattr(call.callee, "name", "") in library.PRINTING
        needs_map = is_printed and not cx.inference.calls.targets.get(call)
    else:
        needs_map = name != "map"
    return build.helper("as_lsp", made) if needs_map else made
