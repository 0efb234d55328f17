"""The function `main`: it makes the records and, for a classic program, builds and solves."""

from __future__ import annotations

import ast

from lsp2py.lower import build, walking
from lsp2py.lower.idiomatic import assignments, records, resources
from lsp2py.lower.idiomatic.context import IdiomaticContext
from lsp2py.semantics import library
from lsp2py.semantics.flow.life_cycle import Stage
from lsp2py.syntax import nodes as lsp

_KEYWORDS = {
    "TimeLimit": "time_limit",
    "IterationLimit": "iteration_limit",
    "GapLimit": "gap_limit",
    "ObjectiveThreshold": "threshold",
    "Seed": "seed",
    "NbThreads": "threads",
    "Verbosity": "verbosity",
    "TimeBetweenDisplays": "time_between_displays",
}
# The runtime's names that may look for the active model.
_NEED_ACTIVE_MODEL = (
    {"active", "link", "ls", "use", "and_", "or_", "setObjectiveBound", "getObjectiveBound"}
    | {"getSolutionStatus", "contains"}
    | library.ALWAYS_MODEL
    | library.ON_COLLECTIONS
    | {"at"}
)


def stage(cx: IdiomaticContext, node: Stage) -> list[ast.stmt]:
    """`close` or `solve`."""
    model = cx.model(node)
    if node.action == "close":
        return [ast.Expr(build.method(model, "close"))]
    given: dict[str, ast.expr] = {}
    # If both spellings are set, that with `hx` wins.
    for name in sorted(node.arguments, key=lambda each: each.name, reverse=True):
        variable, key = cx.scopes.variables[name], name.name[2:]
        inlined = variable.writes[0].value if assignments.is_inlined(cx, variable) else None
        value = cx.value(inlined or name)
        if (family := cx.plain_family(name)) and family.form.name == "DICT":
            value = build.helper("as_lsp", value)
        if key in given:
            is_set = ast.Compare(value, [ast.IsNot()], [build.constant(None)])
            value = value if inlined else ast.IfExp(is_set, value, given[key])
        given[key] = value
    callback = {"callback": given.pop("splay")} if "splay" in given else {}
    keywords = {keyword: given.pop(key) for key, keyword in _KEYWORDS.items() if key in given}
    solve = build.call(build.attribute(model, "solve"), **keywords, **callback)
    made = [*(_setting(model, *each) for each in given.items()), ast.Expr(solve)]
    cx.comments.put_before(made[0], [line for line in cx.dropped_comments if line])
    return made


def _setting(model: ast.expr, key: str, value: ast.expr) -> ast.stmt:
    settings = build.attribute(build.attribute(model, "optimizer"), "param")
    made = build.assign(build.attribute(settings, key[0].lower() + key[1:]), value)
    if isinstance(value, ast.Constant):
        return made
    return ast.If(ast.Compare(value, [ast.IsNot()], [build.constant(None)]), [made], [])


def receive_record(cx: IdiomaticContext, node: lsp.Evaluate) -> ast.stmt | None:
    """The call of a function that makes a record."""
    function = cx.graph.direct.get(node.expression)
    for record in cx.unit.records:
        if function and record.creator is function:
            call = cx.value(node.expression)
            return build.assign(build.name(cx.naming.instances[record]), call)
    return None


def complete(cx: IdiomaticContext, main: ast.FunctionDef, others: list[ast.stmt]) -> None:
    """Add what `main` makes itself, and drop what it turns out not to need."""
    if cx.unit.is_classic:
        _make_model(cx, main, others)
    for record in reversed(cx.unit.records):
        name = cx.naming.instances[record]
        if record.creator is cx.unit.entry:
            has_docstring = ast.get_docstring(main) is not None
            main.body.insert(
                has_docstring, build.assign(build.name(name), records.instance(cx, record))
            )
        _drop_if_unused(main, name)


def _drop_if_unused(main: ast.FunctionDef, name: str) -> None:
    found = [each for each in walking.names(main) if each.id == name]
    if len(found) != 1:
        return
    for node in walking.walk(main):
        if isinstance(node, ast.Assign) and node.targets == found:
            node.__class__ = ast.Expr  # type: ignore[assignment]


def _is_close(statement: ast.stmt) -> bool:
    match statement:
        case ast.Expr(value=ast.Call(func=ast.Attribute(attr="close"))):
            return True
    return False


def _make_model(cx: IdiomaticContext, main: ast.FunctionDef, others: list[ast.stmt]) -> None:
    name, body = cx.naming.model, main.body
    # `solve` closes the model, so only `param()` needs it closed before.
    if not any(getattr(each, "name", "") == "param" for each in cx.functions):
        body[:] = [statement for statement in body if not _is_close(statement)]
    if any(map(_needs_active_model, walking.walk(*others))):
        item = ast.withitem(resources.new_model(cx), build.target(build.name(name)))
        main.body = [ast.With([item], body)]
    else:
        at = next(i for i, statement in enumerate(body) if walking.mentions(statement, name))
        body.insert(at, build.assign(build.name(name), resources.new_model(cx)))


def _needs_active_model(node: ast.AST) -> bool:
    match node:
        case ast.Call(
            func=ast.Attribute(value=ast.Name(id=build.RUNTIME), attr=name), args=[_, second]
        ):
            # An aggregate runs a lambda on plain values if it finds no model.
            return name in library.AGGREGATES and not isinstance(second, ast.Constant | ast.BinOp)
        case ast.Attribute(value=ast.Name(id=build.RUNTIME), attr=name):
            return name in _NEED_ACTIVE_MODEL
    return False
