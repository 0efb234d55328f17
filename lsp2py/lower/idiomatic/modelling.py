"""The model: its operators as methods, links, logic, and tables that expressions index."""

from __future__ import annotations

import ast

from lsp2py.lower import build, calls, iteration, logic
from lsp2py.lower.idiomatic import containers
from lsp2py.lower.idiomatic.context import IdiomaticContext
from lsp2py.semantics import kinds, library
from lsp2py.semantics.assumptions import Premise
from lsp2py.semantics.closed.families import Form
from lsp2py.semantics.closed.model_arrays import root_of
from lsp2py.semantics.kinds import Tag
from lsp2py.syntax import nodes as lsp
from lsp2py_runtime.base.names import snake_case

_RESPELLED = {"and": "and_", "or": "or_", "not": "not_", "indexOf": "index"}
# These keep the rules of their dialect, and so their function of the runtime.
_AS_IN_LSP = library.EXTERNAL | {"call", "constArray", "at"}
_MATH_MEMBERS = {"PI": "pi", "pi": "pi", "E": "e"}


def is_expression(cx: IdiomaticContext, node: lsp.Expression) -> bool:
    return kinds.surely(cx.kind(node) - {Tag.NIL, Tag.STRAY_STRING}, kinds.MODEL)


def operator(cx: IdiomaticContext, node: lsp.Call, name: str) -> ast.expr | None:
    """A built-in operator that surely gives an expression."""
    if name in _AS_IN_LSP or name not in library.OPERATORS or not is_expression(cx, node):
        return None
    if name == "iif" and not (node.arguments and is_expression(cx, node.arguments[0])):
        return None
    if node.brackets and (name not in library.VARIADIC or name in ("union", "intersection")):
        return None
    method = _RESPELLED.get(name, snake_case(name))
    if node.brackets:
        if name in library.AGGREGATES - {"min", "max"} and _may_be_used_as_number(cx, node):
            cx.assume(Premise.SUM_HAS_TERMS, node, node.callee)
        return cx.operator(node, method, calls.generator(cx, node))
    arguments = [_operand(cx, node, each, name) for each in node.arguments]
    if name == "array" and len(arguments) == 1 and not is_expression(cx, node.arguments[0]):
        arguments = [ast.List(arguments, ast.Load())]
    return cx.operator(node, method, *arguments)


def _may_be_used_as_number(cx: IdiomaticContext, node: lsp.Node) -> bool:
    for user in cx.outline.ancestors(node):
        if isinstance(user, lsp.Statement):
            return not (
                isinstance(user, lsp.ModelStatement) or getattr(user, "operator", "") == "<-"
            )
    return True


def _operand(cx: IdiomaticContext, call: lsp.Call, node: lsp.Expression, name: str) -> ast.expr:
    family = cx.plain_family(node)
    if family is None or family.form is Form.LIST:
        return cx.value(node, bare=True)
    if name in library.AGGREGATES:
        return containers.values_of(cx, node)
    return cx.operator(call, "array", cx.value(node))


def link(cx: IdiomaticContext, node: lsp.Expression) -> ast.expr:
    """The right side of `<-`."""
    kind = cx.kind(node)
    if is_expression(cx, node) and not (Tag.NIL in kind and cx.is_caught(node)):
        return cx.value(node)
    if isinstance(node, lsp.Ternary) and not cx.inference.may_be_model(node.condition):
        return ast.IfExp(
            cx.condition(node.condition), link(cx, node.then), link(cx, node.otherwise)
        )
    if kinds.functions(kind) or Tag.ANY in kind or cx.is_caught(node) and not cx.plain_family(node):
        return build.helper("link", cx.value(node))
    name = "array" if kinds.surely_map(kind) else "expression" if Tag.MODEL in kind else "constant"
    if name == "array" and (family := cx.plain_family(node)) and family.holds_none:
        cx.assume(Premise.TABLE_IS_COMPLETE, node)
    return cx.operator(node, name, cx.value(node))


def model_range(cx: IdiomaticContext, node: lsp.Range) -> ast.expr | None:
    if not cx.inference.may_be_model(node):
        return None
    if not is_expression(cx, node):
        return None
    made = iteration.range_of(cx, node, may_be_model=False)
    assert isinstance(made, ast.Call)
    return cx.operator(node, "range", *made.args)


def condition(cx: IdiomaticContext, node: lsp.Expression) -> ast.expr:
    match node:
        case lsp.Binary(operator="&&" | "||"):
            return logic.joined(node, [cx.condition(each) for each in logic.operands_of(node)])
        case lsp.Unary(operator="!"):
            return build.negation(cx.condition(node.operand))
        case lsp.Binary(operator="==" | "!=", right=lsp.Literal(value=bool() as truth)):
            if kinds.surely(cx.kind(node.left), kinds.BOOLEANS | {Tag.BIT}):
                made = cx.value(node.left)
                return made if truth == (node.operator == "==") else build.negation(made)
    return cx.value(node)


def connective(cx: IdiomaticContext, node: lsp.Binary) -> ast.expr | None:
    """`&&` or `||` as a value, where only the last operand may be an expression."""
    *first, last = operands = logic.operands_of(node)
    if any(map(cx.inference.may_be_model, first)):
        return None
    made = logic.joined(node, [cx.value(each) for each in operands])
    if all(cx.kind(each) - kinds.NIL <= kinds.BOOLEANS | kinds.MODEL for each in operands):
        return made
    if not cx.inference.may_be_model(last):
        return cx.call_builtin("bool", made)
    # JSON alone tells 1 from true.
    return made if "json" not in {use.module for use in cx.unit.uses} else None


def ternary(cx: IdiomaticContext, node: lsp.Ternary) -> ast.expr | None:
    if not is_expression(cx, node.condition) or logic.is_long_choice(node):
        return None
    parts = (cx.value(each) for each in (node.condition, node.then, node.otherwise))
    return cx.operator(node, "iif", *parts)


def table_read(cx: IdiomaticContext, node: lsp.Index) -> ast.expr:
    if name := cx.array_names.get(node):
        return build.subscript(build.name(name), cx.value(node.key))
    if (family := cx.plain_family(node.base)) is None:
        return build.subscript(cx.value(node.base), cx.value(node.key))
    if any(each.holds_none for each in (family, *cx.families.below(family))):
        cx.assume(Premise.TABLE_IS_COMPLETE, node, root_of(node.base))
    return cx.operator(node, "at", cx.value(node.base), cx.value(node.key))


def arrays_before(cx: IdiomaticContext, statement: lsp.Statement) -> list[ast.stmt]:
    """Make the model arrays that `statement` needs, unless they have been made."""
    made: list[ast.stmt] = []
    for read in cx.arrays.get(statement, ()):
        cx.assume(Premise.TABLE_IS_COMPLETE, read, read.base)
        if earlier := _earlier_array(cx, read, statement):
            cx.array_names[read] = cx.array_names[earlier]
            continue
        name = cx.array_names[read] = cx.naming.invent(f"{_stem(cx, read.base)}_array")
        cx.made_arrays.append((read, statement))
        array = cx.operator(read, "array", cx.value(read.base))
        made.append(cx.at(build.assign(build.name(name), array), read))
    return made


def _stem(cx: IdiomaticContext, table: lsp.Expression) -> str:
    label = table.name if isinstance(table, lsp.Member) else None
    if isinstance(table, lsp.Index) and isinstance(table.key, lsp.Literal):
        label = table.key.value if isinstance(table.key.value, str) else None
    if label and label.isascii() and label.isidentifier():
        return snake_case(label).strip("_") or "table"
    return cx.naming.of(cx.scopes.variables[root_of(table)]).strip("_") or "table"


def _earlier_array(cx: IdiomaticContext, read: lsp.Index, statement: lsp.Node) -> lsp.Index | None:
    root = root_of(read.base)
    for other, place in reversed(cx.made_arrays):
        is_same = cx.scopes.variables[root_of(other.base)] is cx.scopes.variables[root]
        if not is_same or cx.outline.text(other.base) != cx.outline.text(read.base):
            continue
        if place is statement:
            return other
        block = cx.outline.parents[place]
        around = [statement, *cx.outline.ancestors(statement)]
        if isinstance(block, lsp.Block) and block in around:
            last = around[around.index(block) - 1]
            between = [each for each in block.statements if place.start <= each.start <= last.start]
            is_same_model = not any(isinstance(n, lsp.With) for n in around[: around.index(block)])
            if is_same_model and cx.containers.arrays.is_steady(read, root, *between):
                return other
    return None


def math_constant(cx: IdiomaticContext, node: lsp.Member) -> ast.expr | None:
    if cx.inference.module_of(node.base) == "math" and node.name in _MATH_MEMBERS:
        return build.attribute(cx.imported("math"), _MATH_MEMBERS[node.name])
    return None
