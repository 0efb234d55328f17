"""Walks over Python's tree. Those of `ast` take three times as long."""

from __future__ import annotations

import ast

_LEAVES = (ast.Name, ast.Constant)


def children(node: ast.AST) -> list[ast.AST]:
    """The nodes directly below `node`. A name has none, not even its context."""
    found: list[ast.AST] = []
    if type(node) not in _LEAVES:
        for name in node._fields:
            if type(value := getattr(node, name, None)) is list:
                found += [each for each in value if isinstance(each, ast.AST)]
            elif isinstance(value, ast.AST):
                found.append(value)
    return found


def walk(*roots: ast.AST) -> list[ast.AST]:
    """The roots and all nodes below them, breadth first."""
    found = list(roots)
    for node in found:
        found += children(node)
    return found


def names(*roots: ast.AST) -> list[ast.Name]:
    return [node for node in walk(*roots) if type(node) is ast.Name]


def mentions(node: ast.AST, name: str) -> bool:
    return any(each.id == name for each in names(node))
