"""Conditions, `&&`, `||`, `!` and `?:`.

Plain operands get Python's `and`, `or`, `not` and `if else`; model expressions get `&`, `|`, `~`
and `ls.iif`; operands that may be either get a helper that decides when the program runs.
"""

from __future__ import annotations

import ast
from itertools import takewhile

from lsp2py.lower import build
from lsp2py.lower.context import Context
from lsp2py.semantics import kinds
from lsp2py.semantics.kinds import Tag
from lsp2py.semantics.scopes import is_nil
from lsp2py.syntax import nodes as lsp

# A model expression refuses to be a condition by itself, so it needs no `ls.truth`.
_CHECK_THEMSELVES = kinds.BOOLEANS | kinds.MODEL
# Python's parser takes 200 open brackets, and each helper opens one.
_MOST_NESTED_CHOICES = 20
# The operands on which each operator cannot fail.
_SAFE_OPERANDS = {
    **dict.fromkeys(("+", "-", "*"), kinds.INTEGERS),
    **dict.fromkeys(("<", "<=", ">", ">="), kinds.NUMBERS),
    **dict.fromkeys(("==", "!="), kinds.NUMBERS | kinds.STRINGS | kinds.NIL),
    **dict.fromkeys(("!", "&&", "||"), kinds.BOOLEANS),
}


def condition(cx: Context, node: lsp.Expression) -> ast.expr:
    match node:
        case lsp.Binary(operator="&&" | "||"):
            return joined(node, [cx.condition(each) for each in operands_of(node)])
        case lsp.Unary(operator="!"):
            return build.negation(cx.condition(node.operand))
    return _checked(cx, node, _CHECK_THEMSELVES | {Tag.BIT})


def _checked(cx: Context, node: lsp.Expression, safe: kinds.Kind, test: str = "truth") -> ast.expr:
    is_comparison = isinstance(node, lsp.Binary) and node.operator in kinds.COMPARISONS
    if is_comparison or kinds.surely(cx.kind(node), safe):
        return cx.value(node)
    return cx.at(build.helper(test, cx.value(node, bare=True)), node)


def operands_of(node: lsp.Binary) -> list[lsp.Expression]:
    links = lsp.chain_of(node)
    return [links[0].left, *(link.right for link in links)]


def joined(node: lsp.Binary, operands: list[ast.expr]) -> ast.expr:
    return ast.BoolOp(ast.And() if node.operator == "&&" else ast.Or(), operands)


def connective(cx: Context, node: lsp.Binary) -> ast.expr:
    """`&&` or `||` as a value."""
    operands = operands_of(node)
    plain = takewhile(lambda each: not cx.inference.may_be_model(each), operands[:-1])
    made = [_checked(cx, each, kinds.BOOLEANS) for each in plain]
    del operands[: len(made)]
    if len(operands) > 1:
        made.append(_on_model(cx, node, operands))
    else:
        test = "logical" if cx.inference.may_be_model(operands[0]) else "truth"
        made.append(_checked(cx, operands[0], _CHECK_THEMSELVES, test))
    return made[0] if len(made) == 1 else joined(node, made)


def _on_model(cx: Context, node: lsp.Binary, operands: list[lsp.Expression]) -> ast.expr:
    is_and = node.operator == "&&"
    is_eager = _builds_all(cx, operands[0], *operands[1:])
    first, *rest = [cx.value(each) for each in operands]
    if not is_eager:
        given = [_lazy(cx, each, made) for each, made in zip(operands[1:], rest, strict=True)]
        return build.helper("both" if is_and else "either", first, *given)
    if len(rest) > lsp.LONGEST_NESTED_CHAIN:
        return build.helper("and_" if is_and else "or_", first, *rest)
    for each in rest:
        first = ast.BinOp(first, ast.BitAnd() if is_and else ast.BitOr(), each)
    return first


def _lazy(cx: Context, node: lsp.Expression, made: ast.expr) -> ast.expr:
    """An operand of `both` or `either`. One that can have no effect needs no lambda."""
    is_function = kinds.functions(cx.kind(node)) or cx.kind(node) & kinds.OPAQUE
    is_steady = _is_harmless(cx, node) and cx.effects.of(cx.unit.outline.parents[node]).is_pure
    return made if is_steady and not is_function else build.thunk(made)


def _is_harmless(cx: Context, node: lsp.Expression) -> bool:
    """Whether evaluating `node` can neither fail, nor change anything, nor add to a model."""
    match node:
        case lsp.Binary(operator="==" | "!=") if is_nil(node.right):
            return _is_harmless(cx, node.left)
        case lsp.Binary() | lsp.Unary() if allowed := _SAFE_OPERANDS.get(node.operator):
            operands = [each for each in lsp.children(node) if isinstance(each, lsp.Expression)]
            return all(cx.kind(each) <= allowed and _is_harmless(cx, each) for each in operands)
    return is_simple(node)


def _builds_all(cx: Context, test: lsp.Expression, *rest: lsp.Expression) -> bool:
    """Whether `test` is a model expression, so that LSP too evaluates all of `rest`."""
    kind = cx.kind(test)
    if not kinds.surely_model(kind):
        return False
    return Tag.STRAY_BOOL not in kind or cx.effects.of(*rest).is_pure


def negation(cx: Context, node: lsp.Unary) -> ast.expr:
    if not cx.inference.may_be_model(node.operand):
        return build.negation(cx.condition(node.operand))
    if cx.kind(node.operand) <= kinds.MODEL | kinds.NIL:
        return ast.UnaryOp(ast.Invert(), cx.value(node.operand))
    return build.helper("not_", cx.value(node.operand))


def ternary(cx: Context, node: lsp.Ternary, bare: bool) -> ast.expr:
    if not cx.inference.may_be_model(node.condition):
        test = cx.condition(node.condition)
        return ast.IfExp(test, cx.value(node.then, bare), cx.value(node.otherwise, bare))
    if is_long_choice(node):
        return _flat_choice(cx, _choices(node))
    branches = node.then, node.otherwise
    is_eager = all(map(is_simple, branches)) or _builds_all(cx, node.condition, *branches)
    test = cx.value(node.condition)
    made = [cx.value(branch, bare) for branch in branches]
    if is_eager:
        return build.helper("iif", test, *made)
    return build.helper("choose", test, *map(build.thunk, made))


def is_long_choice(node: lsp.Ternary) -> bool:
    return len(_choices(node)) > _MOST_NESTED_CHOICES


def _choices(node: lsp.Ternary) -> list[lsp.Ternary]:
    """The links of `a ? b : c ? d : ...`."""
    choices = [node]
    while isinstance(rest := choices[-1].otherwise, lsp.Ternary):
        choices.append(rest)
    return choices


def _flat_choice(cx: Context, choices: list[lsp.Ternary]) -> ast.expr:
    operands = [each for choice in choices for each in (choice.condition, choice.then)]
    first, *rest = [cx.value(each) for each in (*operands, choices[-1].otherwise)]
    return build.helper("choose", first, *map(build.thunk, rest))


def is_simple(node: lsp.Node) -> bool:
    """Whether evaluating `node` can neither fail nor change anything."""
    if isinstance(node, lsp.Unary) and node.operator == "-":
        return isinstance(node.operand, lsp.Literal) and type(node.operand.value) in (int, float)
    return isinstance(node, lsp.Literal | lsp.Name)
