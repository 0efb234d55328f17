"""Plain Python classes, made of the functions and globals that stood for their members."""

from __future__ import annotations

import ast

from lsp2py.lower import build, functions, walking
from lsp2py.lower.idiomatic.context import IdiomaticContext
from lsp2py.lower.statements import sequence
from lsp2py.semantics.flow.plain_classes import CONSTRUCTOR, PlainClass, attribute_name
from lsp2py.semantics.scopes import is_nil
from lsp2py.syntax import nodes as lsp


def class_(cx: IdiomaticContext, owner: PlainClass) -> ast.ClassDef:
    node = owner.declaration
    docstrings = functions.docstrings_of_methods(cx, node)

    def lower(member: lsp.Statement) -> list[ast.stmt]:
        if isinstance(member, lsp.FieldDeclaration):
            return [_field(cx, owner, member)]
        assert isinstance(member, lsp.Function)
        method = _method(cx, owner, member.name)
        functions.with_docstring(method, docstrings[member])
        return [method]

    body = sequence(cx, node.members, node.start, node.end, lower)
    if all(each.name != CONSTRUCTOR for each in node.members):
        constructor = _method(cx, owner, CONSTRUCTOR)
        if not isinstance(constructor.body[0], ast.Pass):
            methods = (at for at, each in enumerate(body) if isinstance(each, ast.FunctionDef))
            body.insert(next(methods, len(body)), constructor)
    return build.class_(owner.name, None, body)


def _field(cx: IdiomaticContext, owner: PlainClass, node: lsp.FieldDeclaration) -> ast.stmt:
    name = attribute_name(node.name)
    if node.static:
        text = cx.types.of_variable(cx.scopes.globals[owner.global_name(node.name)])
        value = cx.value(node.value) if node.value else build.constant(None)
        return build.annotated(name, cx.annotation(text), value)
    text, default = cx.types.of_field(owner.name, node.name), owner.defaults.get(node.name)
    if default and is_nil(default) and text != "Any":
        return build.annotated(name, cx.annotation(text), build.runtime("nil"))
    return build.annotated(name, cx.annotation(text), cx.value(default) if default else None)


def _method(cx: IdiomaticContext, owner: PlainClass, name: str) -> ast.FunctionDef:
    node = cx.scopes.globals[owner.global_name(name)].declaration
    assert isinstance(node, lsp.Function)
    (made,) = cx.declaration(node)
    made.name = attribute_name(name)
    if node.static:
        made.decorator_list.append(build.name("staticmethod"))
    elif name == CONSTRUCTOR:
        made.name, made.returns = "__init__", build.constant(None)
        for statement in made.body:
            # A field's first value has its place in the source, and its assignment none.
            if isinstance(statement, ast.Assign) and not hasattr(statement, "lineno"):
                ast.copy_location(statement, statement.value)
    return made


def complete(classes: list[ast.ClassDef], records: set[str]) -> None:
    """Put `self` first, and quote the annotations that name a class from further down."""
    later = {each.name for each in classes} | records

    def quoted(annotation: ast.expr) -> ast.expr:
        is_early = any(each.id in later for each in walking.names(annotation))
        return build.constant(ast.unparse(annotation)) if is_early else annotation

    for made in classes:
        for member in made.body:
            if isinstance(member, ast.AnnAssign):
                member.annotation = quoted(member.annotation)
            elif isinstance(member, ast.FunctionDef):
                member.returns = member.returns and quoted(member.returns)
                member.args.args.sort(key=lambda each: each.arg != "self")
                for each in member.args.args:
                    annotation = None if each.arg == "self" else each.annotation
                    each.annotation = annotation and quoted(annotation)
        later.discard(made.name)
