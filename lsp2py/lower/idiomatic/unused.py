"""Python's mark, an underscore, for the locals that a function turns out never to read."""

from __future__ import annotations

import ast

from lsp2py.lower import walking


def mark_unused(tree: ast.Module) -> None:
    nodes = walking.walk(tree)
    is_free = "_" not in _read([each for each in nodes if type(each) is ast.Name])
    for node in nodes:
        if isinstance(node, ast.For) and isinstance(target := node.target, ast.Name):
            is_used = any(walking.mentions(each, target.id) for each in node.body + node.orelse)
            if is_free and not is_used:
                target.id = "_"
        elif isinstance(node, ast.FunctionDef):
            _mark_locals(node)


def _read(names: list[ast.Name]) -> set[str]:
    return {each.id for each in names if isinstance(each.ctx, ast.Load)}


def _mark_locals(function: ast.FunctionDef) -> None:
    nodes = walking.walk(function)
    names = [each for each in nodes if type(each) is ast.Name]
    kept = _read(names)
    for node in nodes:
        if type(node) is ast.arg:
            kept.add(node.arg)
        elif type(node) is ast.AugAssign:
            kept.update(each.id for each in walking.names(node.target))
        elif type(node) is ast.Nonlocal:
            kept.update(node.names)
    taken = {each.id for each in names}
    for name in names:
        if name.id not in kept and not name.id.startswith("_") and f"_{name.id}" not in taken:
            name.id = f"_{name.id}"
