"""Ranges, and iterators as `for` statements or as the clauses of a comprehension."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby

from lsp2py.lower import build, walking
from lsp2py.lower.context import Context
from lsp2py.syntax import nodes as lsp

# Python compiles no more than 20 nested blocks.
DEEPEST_LOOPS = 14

# The key that each iterator of an assignment writes.
Keys = dict[lsp.Bracket, ast.expr]


def range_of(cx: Context, node: lsp.Range, may_be_model: bool) -> ast.expr:
    first = cx.value(node.first)
    stop = _successor(cx, node.last) if node.inclusive else cx.value(node.last)
    if may_be_model:
        return build.helper("range", first, stop)
    from_zero = lsp.integer_of(node.first) == 0
    return build.call(build.name("range"), *([stop] if from_zero else [first, stop]))


def _successor(cx: Context, node: lsp.Expression) -> ast.expr:
    """`node + 1`, with the constants added up: `0..n-1` is `range(n)`."""
    if (number := lsp.integer_of(node)) is not None:
        return build.constant(number + 1)
    offset = 1
    match node:
        case lsp.Binary(operator="+" | "-") if (number := lsp.integer_of(node.right)) is not None:
            offset += number if node.operator == "+" else -number
            node = node.left
    if offset == 0:
        return cx.value(node)
    operator = ast.Add() if offset > 0 else ast.Sub()
    return ast.BinOp(cx.value(node), operator, build.constant(abs(offset)))


def iterable_of(cx: Context, bracket: lsp.Bracket) -> ast.expr:
    source = bracket.iterable
    if isinstance(source, lsp.Range):
        made = cx.at(range_of(cx, source, may_be_model=False), source)
    else:
        made = cx.value(source)
    return cx.at(build.helper("pairs", made), source) if bracket.key else made


def _names(
    cx: Context,
    bracket: lsp.Bracket,
    within: lsp.Node | None,
    owner: lsp.Node,
    keys: Keys | None,
    has_extra_key: bool,
) -> list[ast.expr]:
    """Declare the variables, in a comprehension if `within` is given, and note the key."""
    variables = [cx.scopes.variables[name] for name in lsp.variables_of(bracket)]
    if within:
        names = [cx.naming.declare_within(variable, within) for variable in variables]
    else:
        names = [cx.naming.declare(variable, cx.state.namespace) for variable in variables]
    if not names and keys is None:
        names = [cx.naming.throwaway()]
    elif not names and keys is not None:
        taken = [key.id for key in keys.values() if isinstance(key, ast.Name)]
        names = [cx.naming.counter(owner, None if within else cx.state.namespace, taken)]
    if keys is not None:
        keys[bracket] = cx.load(variables[0]) if variables else build.name(names[0])
    # The first variable is the key that an assignment writes.
    for at, variable in enumerate(variables):
        if not (variable.reads or variable.writes or (at == 0 and keys is not None)):
            names[at] = cx.naming.throwaway()
    return [build.name(name) for name in [cx.naming.throwaway()] * has_extra_key + names]


@contextmanager
def clauses(
    cx: Context,
    owner: lsp.Node,
    brackets: Sequence[lsp.Bracket],
    keys: Keys | None = None,
    is_local: bool = True,
) -> Iterator[list[ast.comprehension]]:
    """The `for` clauses of a comprehension. The caller lowers its element inside the block."""
    made = []
    outer = len(cx.state.inline)
    for bracket in brackets:
        iterable, has_extra_key = cx.iterable(bracket)
        names = _names(cx, bracket, owner if is_local else None, owner, keys, has_extra_key)
        cx.state.inline += [cx.scopes.variables[name] for name in lsp.variables_of(bracket)]
        made.append(ast.comprehension(build.target(build.tupled(names)), iterable, [], 0))
        for cell in cx.cells(bracket.key, bracket.value):
            assert isinstance(cell, ast.Assign)
            made.append(
                ast.comprehension(cell.targets[0], ast.List([cell.value], ast.Load()), [], 0)
            )
        if bracket.condition:
            made[-1].ifs.append(cx.condition(bracket.condition))
    yield made
    del cx.state.inline[outer:]


def loops(
    cx: Context,
    owner: lsp.Statement,
    brackets: Sequence[lsp.Bracket],
    body: Callable[[], list[ast.stmt]],
    keys: Keys | None = None,
    breaks: bool = False,
) -> list[ast.stmt]:
    """One loop per bracket. With `breaks`, a `break` in the body leaves them all."""
    cx.learn_maps(brackets[0].iterable)
    cx.forget_maps(owner)
    maps, depth = set(cx.state.maps), cx.state.loop_depth
    is_crowded = depth + len(brackets) > DEEPEST_LOOPS
    is_flat = is_crowded or (breaks and all(_can_flatten(cx, each) for each in brackets))
    groups = _grouped(cx, brackets) if is_flat else [[each] for each in brackets]
    with cx.scope():
        made = _nested_loops(cx, owner, groups, body, keys, breaks)
    cx.state.maps, cx.state.loop_depth = maps, depth
    return made


def _grouped(cx: Context, brackets: Sequence[lsp.Bracket]) -> list[list[lsp.Bracket]]:
    """The brackets in as few groups as possible, each of which can be one loop."""
    groups: list[list[lsp.Bracket]] = []
    for can_flatten, run in groupby(brackets, lambda each: _can_flatten(cx, each)):
        group = list(run)
        groups += [group] if can_flatten else [[each] for each in group]
    return groups


def _can_flatten(cx: Context, bracket: lsp.Bracket) -> bool:
    """A generator has its own copies of the variables, so nothing else may write or keep them."""
    if any(cx.scopes.variables[name].writes for name in lsp.variables_of(bracket)):
        return False
    return not any(isinstance(node, lsp.Lambda) for node in lsp.walk(bracket))


def _nested_loops(
    cx: Context,
    owner: lsp.Statement,
    groups: list[list[lsp.Bracket]],
    body: Callable[[], list[ast.stmt]],
    keys: Keys | None,
    breaks: bool,
) -> list[ast.stmt]:
    outermost: list[ast.stmt] = []
    inside = outermost
    for group in groups:
        is_flat = len(group) > 1
        loop = _flat_loop(cx, owner, group, keys) if is_flat else _loop(cx, owner, group[0], keys)
        inside += *cx.take_prelude(), cx.at(loop, owner if inside is outermost else group[0])
        if breaks and inside is not outermost:
            loop.orelse.append(ast.Continue())
            inside.append(ast.Break())
        inside = loop.body
        cx.state.loop_depth += 1
        if not is_flat and (condition := group[0].condition):
            test = ast.If(cx.condition(condition), [], [])
            inside += *cx.take_prelude(), cx.at(test, condition)
            inside = test.body
    inside += body()
    return outermost


def _loop(cx: Context, owner: lsp.Statement, bracket: lsp.Bracket, keys: Keys | None) -> ast.For:
    iterable, has_extra_key = cx.iterable(bracket)
    names = build.tupled(_names(cx, bracket, None, owner, keys, has_extra_key))
    return ast.For(build.target(names), iterable, cx.cells(bracket.key, bracket.value), [])


def _flat_loop(
    cx: Context, owner: lsp.Statement, brackets: Sequence[lsp.Bracket], keys: Keys | None
) -> ast.For:
    with clauses(cx, owner, brackets, keys, is_local=False) as made:
        bound = [
            node.id for each in made for node in walking.walk(each.target) if type(node) is ast.Name
        ]
    names = build.tupled([build.name(name) for name in dict.fromkeys(bound)])
    return ast.For(build.target(names), ast.GeneratorExp(names, made), [], [])
