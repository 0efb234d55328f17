"""Functions and lambdas."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from lsp2py.lower import build
from lsp2py.lower.context import Context, FunctionState
from lsp2py.semantics.variables import Variable
from lsp2py.syntax import nodes as lsp

# The columns left for names after `nonlocal`, in a method or a nested function.
_ROOM = 72


@contextmanager
def _inside(cx: Context, node: lsp.Node) -> Iterator[FunctionState]:
    outer, frame = cx.state, cx.scopes.frames[node]
    cx.state = FunctionState(frame, cx.naming.open(frame))
    yield cx.state
    cx.state = outer


def definition(
    cx: Context,
    node: lsp.Node,
    name: str,
    parameters: Sequence[lsp.Name],
    body: Callable[[], list[ast.stmt]],
) -> ast.FunctionDef:
    """A `def` for the frame of `node`, with the `global` and `nonlocal` lines that it needs."""
    with _inside(cx, node) as state:
        variables = [cx.scopes.variables[parameter] for parameter in parameters]
        names = [cx.naming.declare(variable, state.namespace) for variable in variables]
        statements = body()
    header: list[ast.stmt] = []
    for statement, is_global in ((ast.Global, True), (ast.Nonlocal, False)):
        assigned = [cx.naming.of(v) for v in state.assigned if v.is_global == is_global]
        header += [statement(line) for line in build.in_lines(assigned, _ROOM, ", ")]
    arguments = build.parameters(["self", *names] if state.frame.this else names)
    made = build.function(name, arguments, header + statements)
    cx.at(made, node)
    cx.define(node, made)
    return made


def function(cx: Context, node: lsp.Function, name: str) -> ast.FunctionDef:
    return definition(cx, node, name, node.parameters, lambda: cx.body(node.body, node.start))


def returning(cx: Context, node: lsp.Expression) -> list[ast.stmt]:
    value = cx.value(node)
    return [*cx.take_prelude(), cx.at(ast.Return(value), node)]


def lambda_(cx: Context, node: lsp.Lambda) -> ast.expr:
    """A Python lambda where there is one; else the name of a `def` put before the statement."""
    made = lambda_definition(cx, node, "")
    if short := as_lambda(cx, made):
        frame = cx.scopes.frames[node]
        is_steady = frame.runs_at_once and not cx.effects.of(node.body).rebinds
        return build.runs_at_once(short) if is_steady else short
    made.name = cx.naming.invent("body", "function")
    # A `def` stands outside the comprehension, so it gets that one's variables afterwards.
    frame = cx.scopes.frames[node]
    given = [cx.naming.of(variable) for variable in cx.state.inline if variable in frame.free]
    bound = [name for name in map(cx.naming.of, _bound(cx, node)) if name not in given]
    _keep(made, bound, given)
    cx.state.prelude.append(made)
    if not given:
        return build.name(made.name)
    values = [ast.keyword(name, build.name(name)) for name in given]
    return ast.Call(build.runtime("bind"), [build.name(made.name)], values)


def as_lambda(cx: Context, made: ast.FunctionDef) -> ast.Lambda | None:
    """The same function as a lambda, if it only returns a value and holds no comment."""
    match made.body:
        case [ast.Return(value=ast.expr() as value) as only] if only not in cx.comments.notes:
            for parameter in made.args.args:
                parameter.annotation = None
            return ast.Lambda(made.args, value)
    return None


def lambda_definition(cx: Context, node: lsp.Lambda, name: str) -> ast.FunctionDef:
    def body() -> list[ast.stmt]:
        if isinstance(node.body, lsp.Block):
            return cx.body(node.body, node.start)
        return returning(cx, node.body)

    made = definition(cx, node, name, node.parameters, body)
    _keep(made, [cx.naming.of(each) for each in _bound(cx, node)])
    return made


def _keep(made: ast.FunctionDef, bound: Sequence[str], given: Sequence[str] = ()) -> None:
    own, made.args = made.args.args, build.parameters((), bound, given)
    made.args.args = own


def _bound(cx: Context, node: lsp.Lambda) -> list[Variable]:
    """The variables of this loop pass that the lambda must keep after the pass has ended."""
    free = cx.scopes.frames[node].free
    return [v for v in free if v.owner is cx.state.frame and v.per_pass and v.is_kept]


def with_docstring(made: ast.FunctionDef | ast.ClassDef, text: str) -> None:
    if text:
        made.body.insert(0, ast.Expr(build.constant(text)))


def docstrings_of_methods(cx: Context, node: lsp.ClassDeclaration) -> dict[lsp.Function, str]:
    starts = dict(zip(node.members, (node.start, *(m.end for m in node.members)), strict=False))
    return {
        member: cx.comments.take_docstring(cx.comments.line_end(start), member.start)[0]
        for member, start in starts.items()
        if isinstance(member, lsp.Function)
    }
