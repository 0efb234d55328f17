"""Functions: their parameters and types, their first values, and the records that they make."""

from __future__ import annotations

import ast

from lsp2py.lower import build, functions, walking
from lsp2py.lower.comments import BLANK
from lsp2py.lower.idiomatic import calls, containers, records
from lsp2py.lower.idiomatic.context import IdiomaticContext
from lsp2py.semantics.flow.homes import Record
from lsp2py.semantics.variables import Variable
from lsp2py.syntax import nodes as lsp


def function(cx: IdiomaticContext, node: lsp.Function, name: str) -> ast.FunctionDef:
    """A function of the module. The model joins its parameters once all have been written."""
    cx.definition, cx.made_arrays = node, []
    passed = [_parameter(cx, each) for each in calls.passed_to(cx, node)]
    given = [v for v, home in cx.homes.items() if home.is_input and node is cx.unit.entry]
    frame = cx.scopes.frames[node]
    cx.bound |= {(frame, each) for each in (*(p.arg for p in passed), *map(cx.naming.of, given))}
    made = functions.function(cx, node, name)
    made.args.args[:0] = passed
    for variable in given:
        default = variable.writes[0].value if cx.homes[variable].default else None
        made.args.args.append(_parameter(cx, variable))
        made.args.defaults.append(cx.value(default) if default else build.constant(None))
    if node is not cx.unit.entry:
        _return_record(cx, node, made)
    cx.definition = cx.unit.module
    return made


def _parameter(cx: IdiomaticContext, given: Record | Variable) -> ast.arg:
    if isinstance(given, Record):
        return ast.arg(cx.naming.instances[given], build.name(cx.naming.classes[given]))
    return ast.arg(cx.naming.of(given), cx.annotation(records.type_of(cx, given)))


def _return_record(cx: IdiomaticContext, node: lsp.Function, made: ast.FunctionDef) -> None:
    for record in (each for each in cx.unit.records if each.creator is node):
        made.returns = build.name(cx.naming.classes[record])
        result = records.instance(cx, record)
        if not record.is_made_last:
            name = build.name(cx.naming.instances[record])
            made.body.insert(0, build.assign(name, result))
            result = name
        if not isinstance(made.body[-1], ast.Return):
            made.body.append(ast.Return(result))


def starting(cx: IdiomaticContext, node: lsp.Node) -> list[Variable]:
    """The former globals of a routine that must hold something before their first assignment."""
    owned = (v for v, home in cx.homes.items() if home.owner is node and not home.is_input)
    return [variable for variable in owned if records.needs_first_value(cx, variable)]


def put_first_values(cx: IdiomaticContext, variables: list[Variable], body: list[ast.stmt]) -> None:
    """Put each one before the first statement that names its variable."""
    for variable in variables:
        name, family = cx.naming.of(variable), records.first_container(cx, variable)
        value = containers.empty(cx, family) if family else build.constant(None)
        made: ast.stmt = build.annotated(name, cx.annotation(records.type_of(cx, variable)), value)
        if family and not family.is_plain:
            made = build.assign(build.name(name), value)
        at = next((i for i, each in enumerate(body) if walking.mentions(each, name)), 0)
        block = body
        # Inside a `with`, it can stand nearer to its use.
        while isinstance(inner := block[at], ast.With) and not any(
            walking.mentions(i, name) for i in inner.items
        ):
            found = next(
                (i for i, each in enumerate(inner.body) if walking.mentions(each, name)), None
            )
            if found is None:
                break
            block, at = inner.body, found
        if notes := cx.comments.notes.get(block[at]):
            cx.comments.put_before(made, notes.before)
            notes.before = []
        block.insert(at, made)


def annotate(cx: IdiomaticContext, node: lsp.Node, made: ast.FunctionDef) -> None:
    """Give types to the source's own parameters, and to the result."""
    parameters = getattr(node, "parameters", ())
    own = made.args.args[len(made.args.args) - len(parameters) :]
    for name, parameter in zip(parameters, own, strict=True):
        parameter.annotation = cx.annotation(cx.types.of_variable(cx.scopes.variables[name]))
    returns = [each for each in _own_statements(made) if isinstance(each, ast.Return)]
    if isinstance(node, lsp.Function) and not any(each.value for each in returns):
        is_used = any(
            not isinstance(cx.outline.parents[c], lsp.Evaluate) for c in cx.graph.call_sites[node]
        )
        made.returns = cx.annotation("Any" if is_used else "None")
        return
    text = cx.types.of_result(node) if isinstance(node, lsp.Function | lsp.Lambda) else "Any"
    made.returns = cx.annotation(text)


def _own_statements(function: ast.FunctionDef) -> list[ast.AST]:
    found: list[ast.AST] = list(function.body)
    for node in found:
        if not isinstance(node, ast.FunctionDef):
            found += [each for each in walking.children(node) if not isinstance(each, ast.expr)]
    return found


def hand_over_models(cx: IdiomaticContext, made: dict[lsp.Node, ast.FunctionDef]) -> None:
    """Give the model to each function that uses it, or calls one that does."""
    models, name = cx.models, cx.naming.model
    count = -1
    while count != (count := len(models.takers)):
        models.takers |= {
            h.caller for h in models.handovers if h.function in models.takers and not h.model
        }
    for handover in models.handovers:
        if handover.function in models.takers:
            handover.made.args.insert(handover.position, handover.model or build.name(name))
        if handover.position:
            _finish_partial(cx, handover.made)
    for function in models.takers:
        made[function].args.args.insert(0, ast.arg(name, build.runtime("Model")))
        for own in models.own[function]:
            own.id = f"own_{name}"


def _finish_partial(cx: IdiomaticContext, made: ast.Call) -> None:
    if len(made.args) > 1:
        made.func = cx.imported("functools", "partial")
        return
    # The call is already part of a statement, so it turns into the bare name where it stands.
    (function,) = made.args
    made.__class__ = type(function)  # type: ignore[assignment]
    vars(made).update(vars(function))


def drop_placeholders(cx: IdiomaticContext, made: ast.FunctionDef) -> None:
    """A `pass` is not needed once the body has gained another statement."""
    for at, statement in enumerate(made.body):
        if isinstance(statement, ast.Pass) and len(made.body) > 1:
            del made.body[at]
            if notes := cx.comments.notes.get(statement):
                lines = [line for line in (*notes.before, *notes.after) if line != BLANK]
                cx.comments.put_after(made.body[max(at - 1, 0)], lines)
            return
