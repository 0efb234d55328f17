"""Arithmetic, comparisons and functions on plain numbers, with Python's own where they agree."""

from __future__ import annotations

import ast

from lsp2py.lower import build, calls, operators
from lsp2py.lower.idiomatic import containers, text
from lsp2py.lower.idiomatic.context import IdiomaticContext
from lsp2py.semantics import kinds
from lsp2py.semantics.assumptions import Premise
from lsp2py.semantics.kinds import Kind, Tag
from lsp2py.semantics.scopes import is_nil
from lsp2py.syntax import nodes as lsp

_OF_MATH = frozenset(
    (
        *(
            "sqrt",
            "pow",
            "exp",
            "log",
            "log2",
            "log10",
            "sin",
            "cos",
            "tan",
            "asin",
            "acos",
            "atan",
        ),
        *("floor", "ceil"),
    )
)
_NEVER_FAIL = ("floor", "ceil", "atan")
_NUMERALS = kinds.INTEGERS - kinds.BOOLEANS


def binary(cx: IdiomaticContext, node: lsp.Binary, bare: bool) -> ast.expr | None:
    if text.is_concatenation(cx, node):
        return text.concatenation(cx, node, bare)
    if node.operator in kinds.COMPARISONS:
        return _comparison(cx, node)
    links = lsp.chain_of(node)
    if node.operator == "is" or len(links) > lsp.LONGEST_NESTED_CHAIN:
        return None
    return arithmetic(cx, node, node.operator, cx.value(node.left), cx.kind(node.left), node.right)


def arithmetic(
    cx: IdiomaticContext,
    node: lsp.Node,
    operator: str,
    left: ast.expr,
    kind: Kind,
    right: lsp.Expression,
) -> ast.expr:
    """`left operator right`, where `left` is of this kind."""
    if operator == "+" and kinds.surely(kind, kinds.STRING) and cx.unit.has_plain_strings:
        pieces = text.pieces_of(cx, right)
        is_text = len(pieces) == 1 and kinds.surely(cx.kind(pieces[0]), kinds.STRING)
        return ast.BinOp(
            left, ast.Add(), cx.value(pieces[0]) if is_text else text.joined(cx, pieces)
        )
    made = cx.value(right)
    if operator == "+":
        left, made = text.boxed(cx, left, kind), text.boxed(cx, made, cx.kind(right))
    if _is_native(cx, node, operator, kind, right):
        return ast.BinOp(left, operators.ARITHMETIC[operator](), made)
    return build.helper("div" if operator == "/" else "mod", left, made)


def _is_native(
    cx: IdiomaticContext, node: lsp.Node, operator: str, left: Kind, right: lsp.Expression
) -> bool:
    if operators.is_native(cx, operator, left, right):
        return True
    if operator == "%":
        operands = (node.left, right) if isinstance(node, lsp.Binary) else ()
        is_whole = all(cx.kind(each) - kinds.NIL <= kinds.INTEGERS for each in operands)
        is_safe = is_whole or not cx.is_caught(node)
        return is_safe and bool(operands) and all(cx.ranges.least(each) >= 0 for each in operands)
    if cx.integer_division or cx.is_caught(node):
        return False
    if cx.ranges.least(right) <= 0:
        if _may_well_be_zero(cx, right):
            return False
        cx.assume(Premise.DIVISOR_IS_NOT_ZERO, right)
    return True


def _may_well_be_zero(cx: IdiomaticContext, node: lsp.Expression) -> bool:
    """A constant, or a variable that the program sets to zero."""
    variable = cx.scopes.variable(node)
    if variable is None:
        return _is_constant(node)
    declaration = cx.outline.parents.get(variable.declaration) if variable.declaration else None
    values = [getattr(each, "value", None) for each in (*variable.writes, declaration)]
    return any(isinstance(each, lsp.Literal) and each.value == 0 for each in values)


def _is_constant(node: lsp.Expression) -> bool:
    return all(isinstance(n, lsp.Literal | lsp.Unary | lsp.Binary) for n in lsp.walk(node))


def _comparison(cx: IdiomaticContext, node: lsp.Binary) -> ast.expr | None:
    sides = node.left, node.right
    both = cx.kind(node.left) | cx.kind(node.right)
    if made := containers.membership(cx, node):
        return made
    if not cx.unit.has_plain_strings or Tag.STRING not in both or both - kinds.NIL <= kinds.STRINGS:
        return None
    if any(map(is_nil, sides)) or (node.operator in ("==", "!=") and Tag.NUMERAL not in both):
        return None
    if node.operator in ("==", "!=") and kinds.WORD in (cx.kind(node.left), cx.kind(node.right)):
        return None
    left, right = (text.boxed(cx, cx.value(side), cx.kind(side)) for side in sides)
    return ast.Compare(left, [operators.COMPARISONS[node.operator]()], [right])


def function(cx: IdiomaticContext, node: lsp.Call, name: str) -> ast.expr | None:
    """A built-in function, or one of the module `math`, whose operands are surely plain."""
    arguments = node.arguments
    if (
        cx.is_caught(node)
        or not arguments
        or any(map(cx.inference.may_be_model, (node, *arguments)))
    ):
        return None
    if name in ("sum", "min", "max", "and", "or"):
        return _aggregate(cx, node, name)
    if node.brackets or len(arguments) != 1 + (name == "pow"):
        return None
    if name == "not":
        return build.negation(cx.condition(arguments[0]))
    if name == "round":
        return build.helper(name, cx.value(arguments[0]))
    if name == "abs":
        return cx.call_builtin("abs", cx.value(arguments[0]))
    if name not in _OF_MATH or (name not in _NEVER_FAIL and all(map(_is_constant, arguments))):
        return None
    if name not in _NEVER_FAIL:
        cx.assume(Premise.RESULT_IS_DEFINED, node, node.callee)
    made = [cx.value(each) for each in arguments]
    if name != "pow" or (exponent := lsp.integer_of(arguments[1])) is None:
        return build.method(cx.imported("math"), name, *made)
    # The result must be a double. A negative base has a real power only for a whole exponent.
    is_double = cx.kind(arguments[0]) == {Tag.DOUBLE} and not cx.integer_division
    return ast.BinOp(made[0], ast.Pow(), made[1] if is_double else build.constant(float(exponent)))


def _aggregate(cx: IdiomaticContext, node: lsp.Call, name: str) -> ast.expr | None:
    """Only on ints: Python's own mix ints with doubles, and add doubles, in another way."""
    first = node.arguments[0]
    family = cx.plain_family(first) if len(node.arguments) == 1 and not node.brackets else None
    operands = family.values if family else kinds.NOTHING.union(*map(cx.kind, node.arguments))
    if name in ("and", "or"):
        if not (node.brackets and cx.effects.of(node).is_pure):
            return None
        return cx.call_builtin("all" if name == "and" else "any", calls.generator(cx, node))
    if not kinds.surely(operands - kinds.NIL, kinds.INTEGERS if name == "sum" else _NUMERALS):
        return None
    if node.brackets or family:
        given = containers.values_of(cx, first) if family else calls.generator(cx, node)
        return cx.call_builtin(name, given)
    is_several = name != "sum" and len(node.arguments) > 1
    return cx.call_builtin(name, *map(cx.value, node.arguments)) if is_several else None
