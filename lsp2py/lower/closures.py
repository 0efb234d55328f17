"""Binds the loop variables of a lambda as defaults, the form that linters ask for (B023)."""

from __future__ import annotations

import ast

from lsp2py.lower import build, walking

_COMPREHENSIONS = ast.GeneratorExp | ast.ListComp | ast.DictComp


def bind_loop_variables(tree: ast.Module) -> None:
    """Only in lambdas that run at once, for which it makes no difference."""
    if not any(type(node) is ast.Lambda for node in walking.walk(tree)):
        return
    pending: list[tuple[ast.AST, frozenset[str]]] = [(tree, frozenset())]
    while pending:
        node, assigned = pending.pop()
        if isinstance(node, ast.Lambda) and assigned and vars(node).get("runs_at_once"):
            _bind(node, assigned)
        if isinstance(node, ast.Lambda | ast.FunctionDef):
            assigned = frozenset()
        elif isinstance(node, ast.For | ast.While):
            assigned |= _stored(node)
        elif isinstance(node, _COMPREHENSIONS):
            assigned = assigned.union(*(_stored(each.target) for each in node.generators))
        pending += [(child, assigned) for child in walking.children(node)]


def _stored(root: ast.AST) -> set[str]:
    found, pending = set(), [root]
    while pending:
        node = pending.pop()
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            found.add(node.id)
        elif not isinstance(node, ast.Lambda | ast.FunctionDef | _COMPREHENSIONS):
            pending += walking.children(node)
    return found


def _free(node: ast.AST) -> dict[str, None]:
    """The names that `node` reads and does not bind itself, in the order of the text."""
    if isinstance(node, ast.Name):
        return {node.id: None}
    names = {name: None for child in walking.children(node) for name in _free(child)}
    own: set[str] = set()
    if isinstance(node, ast.Lambda):
        own = {each.arg for each in node.args.args[: len(node.args.args) - len(node.args.defaults)]}
    elif isinstance(node, _COMPREHENSIONS):
        own = own.union(*(_stored(each.target) for each in node.generators))
    return {name: None for name in names if name not in own}


def _bind(node: ast.Lambda, assigned: frozenset[str]) -> None:
    kept = {each.arg for each in node.args.kwonlyargs}
    for name in _free(node):
        if name in assigned and name not in kept:
            node.args.args.append(ast.arg(name))
            node.args.defaults.append(build.name(name))
