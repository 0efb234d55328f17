"""Classes."""

from __future__ import annotations

import ast

from lsp2py.lower import build, functions, walking
from lsp2py.lower.context import Context
from lsp2py.lower.logic import is_simple
from lsp2py.lower.statements import sequence
from lsp2py.semantics.variables import Role
from lsp2py.syntax import nodes as lsp
from lsp2py_runtime.base.names import member_name, python_name

_OWN_SCOPE = ast.Lambda | ast.FunctionDef | ast.GeneratorExp | ast.DictComp


def is_constant(node: lsp.Expression | None) -> bool:
    return node is None or (is_simple(node) and not isinstance(node, lsp.Name))


def class_(cx: Context, node: lsp.ClassDeclaration) -> ast.ClassDef:
    docstrings = functions.docstrings_of_methods(cx, node)

    def lower(member: lsp.Statement) -> list[ast.stmt]:
        if isinstance(member, lsp.FieldDeclaration):
            return _field(cx, node, member)
        assert isinstance(member, lsp.Function)
        method = _method(cx, node, member)
        functions.with_docstring(method, docstrings[member])
        return [method]

    parent = cx.value(node.parent) if node.parent else build.runtime("Object")
    body = sequence(cx, node.members, node.start, node.end, lower)
    made = build.class_(python_name(node.name), parent, body)
    if node.final:
        made.keywords.append(ast.keyword("final", build.constant(True)))
    return made


def _method(cx: Context, owner: lsp.ClassDeclaration, node: lsp.Function) -> ast.FunctionDef:
    is_constructor = node.name == "constructor" and not node.static
    made = functions.function(cx, node, "__init__" if is_constructor else member_name(node.name))
    if node.static:
        made.decorator_list.append(build.name("staticmethod"))
    if is_constructor and owner.parent and not _calls_parent(cx, node):
        first = sum(isinstance(each, ast.Global) for each in made.body)
        parent = build.attribute(build.call(build.name("super")), "__init__")
        made.body.insert(first, cx.at(ast.Expr(build.call(parent)), node))
    _spell_out_super(made, python_name(owner.name))
    return made


def _calls_parent(cx: Context, constructor: lsp.Function) -> bool:
    callees = [n.callee for n in lsp.walk(constructor) if isinstance(n, lsp.Call)]
    return any((v := cx.scopes.variable(each)) and v.role is Role.SUPER for each in callees)


def _spell_out_super(method: ast.FunctionDef, owner: str) -> None:
    """A bare `super()` works in a method, but not in the lambdas and comprehensions inside it."""
    for scope in walking.walk(method):
        if scope is not method and isinstance(scope, _OWN_SCOPE):
            for node in walking.walk(scope):
                match node:
                    case ast.Call(func=ast.Name(id="super")):
                        node.args = [build.name(owner), build.name("self")]


def _field(cx: Context, owner: lsp.ClassDeclaration, node: lsp.FieldDeclaration) -> list[ast.stmt]:
    name, value = build.name(member_name(node.name)), node.value
    if node.static:
        # A value that must be computed is set later, when the whole module exists.
        initial = cx.value(value, bare=True) if value and is_constant(value) else None
        return [build.assign(name, initial or build.constant(None))]
    if value is None or is_constant(value):
        given = [cx.value(value, bare=True)] if value else []
        return [build.assign(name, build.helper("field", *given))]
    made = functions.definition(cx, node, name.id, (), lambda: functions.returning(cx, value))
    _spell_out_super(made, python_name(owner.name))
    if compute := functions.as_lambda(cx, made):
        return [build.assign(name, build.call(build.runtime("field"), compute=compute))]
    return [made, build.assign(name, build.call(build.runtime("field"), compute=name))]
