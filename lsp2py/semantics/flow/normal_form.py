"""One spelling for constructs that mean the same in every run without a fault."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from lsp2py.semantics.scopes import Scopes
from lsp2py.syntax import nodes as lsp
from lsp2py.syntax.outline import only_statement

# The old global functions that are methods of their first argument.
_METHODS = {
    name: name
    for name in (
        *("readInt", "readDouble", "readString", "readln", "eof", "close", "keys", "values", "add"),
        *("split", "trim", "toInt", "toDouble", "substring", "startsWith", "endsWith", "replace"),
    )
} | {"lowerCase": "toLowerCase", "upperCase": "toUpperCase"}

Root = TypeVar("Root", bound=lsp.Node)


def normalised(module: lsp.SourceModule, scopes: Scopes) -> lsp.SourceModule:
    # A `catch` could print the message of a fault, which names the form that was used.
    catches = any(isinstance(node, lsp.Try) and _is_read(node, scopes) for node in lsp.walk(module))

    def normal(node: lsp.Node) -> lsp.Node | None:
        if isinstance(node, lsp.For):
            return _as_assignment(node)
        if isinstance(node, lsp.Call) and not (node.brackets or catches):
            return _modern_call(node, scopes.builtin(node.callee) or "")
        if isinstance(node, lsp.Evaluate) and (message := _error_message(node, scopes)):
            return lsp.Throw(node.start, node.end, message)
        return None

    return rewritten(module, normal)


def rewritten(root: Root, rewrite: Callable[[lsp.Node], lsp.Node | None]) -> Root:
    """The tree with each node, children first, replaced by what `rewrite` gives for it, if any."""
    changed: dict[lsp.Node, Any] = {}
    for node in reversed(list(lsp.walk(root))):
        made = _with_children(node, changed)
        if (made := rewrite(made) or made) is not node:
            changed[node] = made
    result: Root = changed.get(root, root)
    return result


def _is_read(node: lsp.Try, scopes: Scopes) -> bool:
    return bool(scopes.variables[node.variable].reads)


def _with_children(node: lsp.Node, changed: dict[lsp.Node, Any]) -> lsp.Node:
    if not changed or changed.keys().isdisjoint(lsp.children(node)):
        return node
    parts: dict[str, Any] = {}
    for name, value in vars(node).items():
        if isinstance(value, lsp.Node):
            parts[name] = changed.get(value, value)
        elif type(value) is tuple:
            parts[name] = tuple(changed.get(each, each) for each in value)
    return replace(node, **parts)


def _modern_call(node: lsp.Call, name: str) -> lsp.Expression | None:
    span = node.start, node.end
    if name == "map":
        entries = (lsp.Entry(each.start, each.end, None, each) for each in node.arguments)
        return lsp.MapLiteral(*span, tuple(entries))
    if name == "getValue" and len(node.arguments) == 1:
        return lsp.Member(*span, node.arguments[0], "value")
    if name in _METHODS and node.arguments:
        method = lsp.Member(*span, node.arguments[0], _METHODS[name])
        return lsp.Call(*span, method, (), node.arguments[1:])
    return None


def _error_message(node: lsp.Evaluate, scopes: Scopes) -> lsp.Expression | None:
    """The argument of `error("...");`, the old form of `throw`."""
    match node.expression:
        case lsp.Call(brackets=(), arguments=[message]) as call:
            first = lsp.chain_of(message)[0].left if isinstance(message, lsp.Binary) else message
            is_text = isinstance(first, lsp.Literal) and isinstance(first.value, str)
            is_joined = getattr(message, "operator", "+") == "+"
            if scopes.builtin(call.callee) == "error" and is_text and is_joined:
                return message
    return None


def _as_assignment(loop: lsp.For) -> lsp.Assign | None:
    """`for [i in r] x[i] = e;` is `x[i in r] = e;`."""
    body = only_statement(loop.body)
    if not isinstance(body, lsp.Assign) or body.declares or body.operator not in ("=", "<-"):
        return None
    names = [each.value.name for each in loop.brackets if each.value and not each.key]
    if len(set(names)) < len(loop.brackets) or body.root.name in names:
        return None
    keys = [step.name if isinstance(step, lsp.Name) else None for step in body.steps]
    first = keys.index(names[0]) if names[0] in keys else 0
    before, after = body.steps[:first], body.steps[first + len(names) :]
    if keys[first : first + len(names)] != names:
        return None
    if not all(isinstance(step, lsp.Name | lsp.Literal) for step in before):
        return None
    if not all(isinstance(step, lsp.Bracket) for step in after) or set(keys[:first]) & set(names):
        return None
    return replace(body, start=loop.start, end=loop.end, steps=(*before, *loop.brackets, *after))
