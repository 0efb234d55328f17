"""A whole module: its header, its declarations, and the code that runs when it is loaded."""

from __future__ import annotations

import ast
from dataclasses import dataclass, field

from lsp2py.lower import build, classes, functions, imports
from lsp2py.lower.closures import bind_loop_variables
from lsp2py.lower.comments import BLANK, Notes, as_comment, printable
from lsp2py.lower.context import Context
from lsp2py.lower.declarations import first_values
from lsp2py.lower.dispatch import Lowering
from lsp2py.semantics.assumptions import Assumption
from lsp2py.semantics.scopes import assignments_of
from lsp2py.semantics.unit import Unit
from lsp2py.syntax import nodes as lsp
from lsp2py.syntax.source import UNNAMED
from lsp2py_runtime.base.dialects import DIALECT_NAME, PER_OPERAND_PRAGMA, PRAGMAS_NAME, dialect_of
from lsp2py_runtime.base.names import member_name, python_name


@dataclass(frozen=True)
class Lowered:
    """Python's tree of a module. Its nodes carry their positions in the LSP source."""

    tree: ast.Module
    notes: dict[ast.stmt, Notes]
    assumptions: list[Assumption] = field(default_factory=list)


def lower(unit: Unit, version: str | None) -> Lowered:
    cx = Lowering(unit, dialect_of(version).integer_division)
    uses = unit.uses
    header = imports.library_imports(cx, uses)
    lowered, closing = declarations(cx, header[0])
    bound = [made for use in uses for made in lowered.pop(use)]
    defined = [made for node in parents_first(cx, list(lowered)) for made in lowered[node]]
    settings = dialect(cx, version)
    for group in (settings, bound):
        if group:
            cx.comments.put_before(group[0], [BLANK])
    if unit.is_in_cycle:
        # A module that uses this one may ask for its functions while we wait for it to load.
        early: list[ast.stmt] = [made for made in defined if isinstance(made, ast.FunctionDef)]
        defined, bound = [*early, *bound, *(made for made in defined if made not in early)], []
    guard = main_guard(cx, build.helper("main"), closing)
    body = [docstring(cx), *header, *settings, *bound, *first_values(cx), *defined]
    tree = ast.Module([*body, *on_load(cx), guard], [])
    bind_loop_variables(tree)
    return Lowered(tree, cx.comments.notes)


def dialect(cx: Context, version: str | None) -> list[ast.stmt]:
    made: list[ast.stmt] = []
    if version:
        made.append(build.assign(build.name(DIALECT_NAME), build.constant(version)))
    if any(map(_has_effect, cx.unit.module.declarations)):
        pragmas = ast.List([build.constant(PER_OPERAND_PRAGMA)], ast.Load())
        made.append(build.assign(build.name(PRAGMAS_NAME), pragmas))
    return made


def _has_effect(node: lsp.Statement) -> bool:
    return isinstance(node, lsp.Pragma) and node.name == PER_OPERAND_PRAGMA


def docstring(cx: Context) -> ast.stmt:
    name = cx.unit.source.name
    origin = "LSP" if name == UNNAMED else printable(name)
    return ast.Expr(build.constant(f"Translated from {origin} by lsp2py."))


def main_guard(cx: Context, start: ast.expr, closing: list[str]) -> ast.stmt:
    test = ast.Compare(build.name("__name__"), [ast.Eq()], [build.constant("__main__")])
    guard = ast.If(test, [ast.Expr(start)], [])
    cx.comments.put_before(guard, [BLANK, *closing, *[BLANK] * bool(closing)])
    return guard


def declarations(
    cx: Context, first_import: ast.stmt
) -> tuple[dict[lsp.Statement, list[ast.stmt]], list[str]]:
    """Each declaration in Python with its comments, and the comments that end the file."""
    comments = cx.comments
    lowered: dict[lsp.Statement, list[ast.stmt]] = {}
    heading: list[str] = []
    start = 0
    for node in cx.unit.declarations:
        summary, opening = "", node.start
        if node.start == node.end:  # The source does not have it.
            lowered[node] = _declaration(cx, node, "")
            continue
        if isinstance(node, lsp.Function | lsp.ClassDeclaration):
            summary, opening = comments.take_docstring(start, node.start)
        before = comments.take(start, opening)
        made = lowered[node] = [cx.at(each, node) for each in _declaration(cx, node, summary)]
        beside, end = comments.take_beside(node.end)
        if isinstance(node, lsp.Pragma) and not _has_effect(node):
            before.append(as_comment(printable(f"pragma {node.name} {node.words}")))
        if start == 0 or not made:
            heading += before
            before = []
        inner = comments.take(node.start, node.end, gaps=False)
        if not made:
            heading += inner + beside
        else:
            comments.put_before(made[0], before + inner)
            if len(beside) == 1 and not hasattr(made[-1], "body"):
                comments.notes[made[-1]].beside = beside.pop()
            comments.put_after(made[-1], beside)
        start = end
    has_heading = any(line != BLANK for line in heading)
    comments.put_before(first_import, [BLANK, *heading, BLANK] if has_heading else [BLANK])
    closing = comments.take(start, len(cx.unit.source.text))
    return lowered, closing if any(closing) else []


def _declaration(cx: Context, node: lsp.Statement, summary: str) -> list[ast.stmt]:
    if isinstance(node, lsp.UseDeclaration):
        return imports.bindings(cx, node)
    if isinstance(node, lsp.Function | lsp.ClassDeclaration):
        defined = cx.declaration(node) if isinstance(node, lsp.Function) else [cx.class_(node)]
        for made in defined:
            functions.with_docstring(made, summary)
        if not defined:
            cx.dropped_comments[:0] = map(as_comment, summary.splitlines())
        return [*defined]
    return [
        build.assign(
            build.name(python_name(each.root.name)),
            cx.value(each.value) if each.value and _is_constant(each) else build.constant(None),
        )
        for each in assignments_of(node)
    ]


def _is_constant(node: lsp.Assign) -> bool:
    return not node.steps and node.operator == "=" and classes.is_constant(node.value)


def parents_first(cx: Context, nodes: list[lsp.Statement]) -> list[lsp.Statement]:
    ordered: dict[lsp.Statement, None] = {}
    for node in nodes:
        line: dict[lsp.Statement, None] = {}
        heir: lsp.Statement | None = node
        while heir and heir not in ordered:
            line[heir] = None
            parent = _parent(cx, heir) if isinstance(heir, lsp.ClassDeclaration) else None
            if parent in line and isinstance(heir, lsp.ClassDeclaration):
                raise cx.unit.source.error(heir.start, f"class {heir.name} inherits from itself")
            heir = parent
        ordered.update(dict.fromkeys(reversed(line)))
    return list(ordered)


def _parent(cx: Context, node: lsp.ClassDeclaration) -> lsp.ClassDeclaration | None:
    """The parent, if this module declares it."""
    variable = cx.scopes.variable(node.parent) if node.parent else None
    if (
        node.parent is None
        or variable is None
        or isinstance(variable.declaration, lsp.UseDeclaration)
    ):
        return None
    parent = variable.declaration
    if isinstance(parent, lsp.ClassDeclaration) and not parent.final:
        return parent
    fault = "is final" if isinstance(parent, lsp.ClassDeclaration) else "is not a class"
    raise cx.unit.source.error(node.parent.start, f"cannot extend {variable.name}, which {fault}")


def on_load(cx: Context) -> list[ast.stmt]:
    """A function that computes the module's own locals and the static fields of its classes."""

    def body() -> list[ast.stmt]:
        made: list[ast.stmt] = []
        for node in cx.unit.module.declarations:
            for each in assignments_of(node):
                if not _is_constant(each):
                    made += [cx.at(statement, each) for statement in cx.statement(each)]
            if isinstance(node, lsp.ClassDeclaration):
                made += _static_fields(cx, node)
        return made

    made = functions.definition(cx, cx.unit.module, "", (), body)
    if not made.body:
        return []
    made.name = cx.naming.invent("initialise")
    made.decorator_list.append(build.runtime("on_load"))
    return [made]


def _static_fields(cx: Context, node: lsp.ClassDeclaration) -> list[ast.stmt]:
    made: list[ast.stmt] = []
    fields = [m for m in node.members if isinstance(m, lsp.FieldDeclaration) and m.static]
    for member in fields:
        if member.value and not classes.is_constant(member.value):
            place = build.attribute(build.name(python_name(node.name)), member_name(member.name))
            statement = cx.at(build.assign(place, cx.value(member.value, bare=True)), member)
            made += *cx.take_prelude(), statement
    return made
