"""`with`: for the files that a function opens and keeps to itself, and for models."""

from __future__ import annotations

import ast

from lsp2py.lower import build, walking
from lsp2py.lower.comments import BLANK
from lsp2py.lower.idiomatic.context import IdiomaticContext
from lsp2py.semantics import library
from lsp2py.semantics.flow.homes import Place
from lsp2py.semantics.kinds import Tag
from lsp2py.semantics.variables import Variable
from lsp2py.syntax import nodes as lsp
from lsp2py.syntax.outline import LOOPS

# Python compiles no more than 20 nested blocks, and each resource is one.
_MOST_BLOCKS = 8
_OPENERS = ("openRead", "openWrite", "openAppend")


def opens_own_file(cx: IdiomaticContext, node: lsp.Assign) -> bool:
    """Whether `node` opens a file that only the statements after it in its block use."""
    variable, block = cx.scopes.variables[node.root], cx.outline.parents[node]
    callee = node.value.callee if isinstance(node.value, lsp.Call) else None
    if (
        getattr(callee, "name", "") not in _OPENERS
        or node.steps
        or not isinstance(block, lsp.Block)
    ):
        return False
    if cx.inference.held_by(variable) not in ({Tag.READER}, {Tag.WRITER}):
        return False
    home = cx.homes.get(variable)
    if home and (home.place is not Place.LOCAL or home.receivers or home.needs_start):
        return False
    if variable.writes not in ([], [node]) or (variable.writes and not variable.is_global):
        return False
    if not all(node.end <= read.start < block.end for read in variable.reads):
        return False
    function = cx.graph.definition_of[node]
    blocks = [
        n for n in lsp.walk(function) if isinstance(n, LOOPS | lsp.Try | lsp.With | lsp.Bracket)
    ]
    depth = max((len(cx.outline.repeaters(each)) for each in blocks), default=0)
    opened = sum(getattr(n, "name", "") in _OPENERS for n in lsp.walk(function))
    return depth + opened <= _MOST_BLOCKS and _stays(cx, variable, set())


def _stays(cx: IdiomaticContext, variable: Variable, seen: set[Variable]) -> bool:
    """Whether nothing keeps the stream that `variable` holds."""
    seen.add(variable)
    for read in variable.reads:
        user = cx.outline.parents[read]
        if cx.graph.routine_of[read] in cx.graph.indirect and variable.captors:
            return False
        if isinstance(user, lsp.Member) and user in cx.inference.calls.callees:
            continue
        if not isinstance(user, lsp.Call) or user.brackets:
            return False
        if function := cx.graph.direct.get(user):
            pairs = zip(function.parameters, user.arguments, strict=False)
            given = [cx.scopes.variables[name] for name, argument in pairs if argument is read]
            if not all(each in seen or _stays(cx, each, seen) for each in given):
                return False
        elif not _is_library_call(cx, user):
            return False
    return True


def _is_library_call(cx: IdiomaticContext, call: lsp.Call) -> bool:
    if isinstance(call.callee, lsp.Member):
        return call.callee.name in ("dump", "parse") and call not in cx.inference.calls.unknown
    return cx.scopes.builtin(call.callee) in library.PRINTING | library.OLD_GLOBALS - {"add"}


def enclose_files(cx: IdiomaticContext, block: list[ast.stmt]) -> list[ast.stmt]:
    """Turn each marked opening, and the statements up to the file's last use, into a `with`."""
    for at in reversed(range(len(block))):
        if not (isinstance(opening := block[at], ast.Assign) and vars(opening).pop("opens", False)):
            continue
        (name,) = opening.targets
        assert isinstance(name, ast.Name)
        last = max(i for i in range(at, len(block)) if walking.mentions(block[i], name.id))
        inside = block[at + 1 : last + 1]
        if inside and _closes(inside[-1], name.id) and not _has_comments(cx, inside[-1]):
            inside.pop()
        if not inside:
            continue
        made = ast.copy_location(ast.With([ast.withitem(opening.value, name)], inside), opening)
        if (
            isinstance(only := inside[0], ast.With)
            and len(inside) == 1
            and not _has_comments(cx, only)
        ):
            made.items, made.body = made.items + only.items, only.body
        if notes := cx.comments.notes.pop(opening, None):
            cx.comments.put_before(made, [*notes.before, *filter(None, [notes.beside])])
            cx.comments.put_before(made.body[0], notes.after)
        if (first := cx.comments.notes.get(made.body[0])) and first.before[:1] == [BLANK]:
            del first.before[0]
        block[at : last + 1] = [made]
    return block


def _has_comments(cx: IdiomaticContext, statement: ast.stmt) -> bool:
    notes = cx.comments.notes.get(statement)
    return notes is not None and any((*notes.before, notes.beside, *notes.after))


def _closes(statement: ast.stmt, name: str) -> bool:
    match statement:
        case ast.Expr(value=ast.Call(func=ast.Attribute(value=ast.Name(id=owner), attr="close"))):
            return owner == name
    return False


def new_model(cx: IdiomaticContext) -> ast.expr:
    dialect = {"dialect": build.constant(cx.version)} if cx.version else {}
    return build.call(build.runtime("Model"), **dialect)


def with_model(cx: IdiomaticContext, node: lsp.With) -> list[ast.stmt]:
    """`with (optimizer = hexaly.create())`."""
    models = cx.models
    name = build.name(cx.naming.invent("inner_model") if models.scopes else cx.naming.model)
    target = build.target(name)
    assert isinstance(target, ast.Name) and node.variable is not None
    if not models.scopes:
        models.own[cx.definition] += name, target
    variable = cx.scopes.variables[node.variable]
    inside: list[ast.stmt] = []
    with cx.scope():
        if variable.captors or not all(write.steps for write in variable.writes):
            inside = [build.assign(cx.declare(node.variable), build.attribute(name, "optimizer"))]
            inside += cx.cells(node.variable)
        else:
            models.optimizers[variable] = name
        models.scopes.append(name)
        inside += cx.body(node.body, node.resource.end)
        models.scopes.pop()
    return [ast.With([ast.withitem(new_model(cx), target)], inside)]
