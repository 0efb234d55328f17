"""Strings: f-strings, `print`, and the methods that Python's own `str` has."""

from __future__ import annotations

import ast
from itertools import groupby

from lsp2py.lower import build, walking
from lsp2py.lower.idiomatic.context import IdiomaticContext
from lsp2py.semantics import kinds
from lsp2py.semantics.kinds import Tag
from lsp2py.syntax import nodes as lsp
from lsp2py_runtime.base.names import STRING_METHODS

_OWN_METHODS = {
    "startsWith": "startswith",
    "endsWith": "endswith",
    "toLowerCase": "lower",
    "toUpperCase": "upper",
    "indexOf": "find",
}
_CONVERSIONS = {"toInt": "int", "toDouble": "float", "length": "len"}
_FUNCTIONS = ("split", "trim", "substring", "replace")
# Black cannot split a field. This counts the characters of the source.
_LONGEST_FIELD = 60
_NUMERALS = kinds.INTEGERS - kinds.BOOLEANS


def is_concatenation(cx: IdiomaticContext, node: lsp.Node) -> bool:
    if not (isinstance(node, lsp.Binary) and node.operator == "+"):
        return False
    return any(kinds.surely(cx.kind(side), kinds.STRING) for side in (node.left, node.right))


def pieces_of(cx: IdiomaticContext, *nodes: lsp.Expression) -> list[lsp.Expression]:
    """The values whose texts, joined, are those of `nodes`."""
    found, pending = [], list(reversed(nodes))
    while pending:
        node = pending.pop()
        if isinstance(node, lsp.Binary) and is_concatenation(cx, node):
            pending += node.right, node.left
        elif isinstance(node, lsp.Call) and is_conversion(cx, node):
            pending += node.arguments
        elif not (isinstance(node, lsp.Literal) and node.value == ""):
            found.append(node)
    return found


def is_conversion(cx: IdiomaticContext, node: lsp.Call) -> bool:
    is_single = len(node.arguments) == 1 and not node.brackets
    return is_single and cx.scopes.builtin(node.callee) == "toString"


def _specification(cx: IdiomaticContext, node: lsp.Expression) -> str | None:
    """The format that gives LSP's text of `node`, if one format does for all that it may be."""
    kind = cx.kind(node)
    if kinds.surely(kind, kinds.STRINGS | _NUMERALS):
        return ""
    if kinds.surely(kind, kinds.INTEGERS):
        return ":d"
    return ":.15g" if kind == {Tag.DOUBLE} and not cx.integer_division else None


def _fits_field(made: ast.expr) -> bool:
    """Before Python 3.12, a field holds no backslash, no `#` and no quote of its string's kind."""
    for node in walking.walk(made):
        if isinstance(node, ast.JoinedStr | ast.Lambda | ast.Dict | ast.DictComp):
            return False
        text = str(node.value) if isinstance(node, ast.Constant) else ""
        if not text.isprintable() or not set(text).isdisjoint("\\'\"#"):
            return False
    return True


def joined(cx: IdiomaticContext, pieces: list[lsp.Expression], end: str = "") -> ast.expr:
    """A `str` with the text of each piece."""
    runs: list[ast.expr] = []
    for piece in [*pieces, lsp.Literal(0, 0, end, "")]:
        part = _part(cx, piece)
        is_long = len(cx.outline.text(piece)) > _LONGEST_FIELD
        if isinstance(part, ast.FormattedValue) and (is_long or not _fits_field(part.value)):
            is_text = (
                kinds.surely(cx.kind(piece), kinds.STRINGS) or _specification(cx, piece) is None
            )
            runs.append(part.value if is_text else build.helper("toString", part.value))
        elif not (isinstance(part, ast.Constant) and part.value == ""):
            if not (runs and isinstance(runs[-1], ast.JoinedStr) and vars(runs[-1]).get("is_open")):
                runs.append(ast.JoinedStr([]))
                vars(runs[-1])["is_open"] = True
            vars(runs[-1])["values"].append(part)
    for run in runs:
        vars(run).pop("is_open", None)
    made = runs[0] if runs else build.constant("")
    for run in runs[1:]:
        made = ast.BinOp(made, ast.Add(), run)
    return made


def _part(cx: IdiomaticContext, piece: lsp.Expression) -> ast.expr:
    if isinstance(piece, lsp.Literal) and isinstance(piece.value, str):
        return build.constant(piece.value)
    specification, value = _specification(cx, piece), shown(cx, piece)
    made = ast.FormattedValue(
        build.helper("toString", value) if specification is None else value, -1
    )
    vars(made)["specification"] = specification or ""
    return made


def shown(cx: IdiomaticContext, node: lsp.Expression) -> ast.expr:
    """`node` for a function of the runtime that takes its text."""
    made = cx.value(node, bare=True)
    return build.helper("as_lsp", made) if cx.plain_family(node) else made


def concatenation(cx: IdiomaticContext, node: lsp.Expression, bare: bool) -> ast.expr:
    made = joined(cx, pieces_of(cx, node))
    return made if bare else build.helper("String", made)


def boxed(cx: IdiomaticContext, made: ast.expr, kind: kinds.Kind) -> ast.expr:
    """`made` with LSP's `+` and comparisons, should it be a plain `str`."""
    if Tag.STRING not in kind or not cx.unit.has_plain_strings:
        return made
    return build.helper("String" if kind <= kinds.STRINGS else "as_lsp", made)


def printing(
    cx: IdiomaticContext, node: lsp.Call, name: str, stream: lsp.Expression | None
) -> ast.expr | None:
    """`print` or `println`, to standard output or to a `stream` that surely is a writer."""
    arguments = list(node.arguments)
    may_be_map = any(_specification(cx, each) is None for each in pieces_of(cx, *arguments))
    if node.brackets or (may_be_map and cx.effects.of(*arguments).changes_maps):
        return None
    if stream is None and arguments and cx.kind(arguments[0]) == {Tag.WRITER}:
        stream = arguments.pop(0)
    pieces = pieces_of(cx, *arguments)
    is_statement = isinstance(cx.outline.parents[node], lsp.Evaluate)
    if not is_statement or any(_specification(cx, each) is None for each in pieces):
        # A writer that comes first in a concatenation is no stream to write to.
        if (
            stream is None
            and pieces
            and pieces[0] is not arguments[0]
            and Tag.WRITER in cx.kind(pieces[0])
        ):
            return None
        function = build.attribute(cx.value(stream), name) if stream else build.runtime(name)
        return build.call(function, *_merged(cx, pieces))
    is_alone = len(pieces) == 1 and _specification(cx, pieces[0]) == ""
    if stream:
        owner = cx.value(stream)
        if is_alone and name == "print" and kinds.surely(cx.kind(pieces[0]), kinds.STRINGS):
            return build.method(owner, "write", cx.value(pieces[0], bare=True))
        return build.method(owner, "write", joined(cx, pieces, "\n" * (name == "println")))
    match pieces:
        case [*others, lsp.Literal(value=str() as last)] if name == "print" and last[-1] == "\n":
            rest = [lsp.Literal(0, 0, last[:-1], "")] if last[:-1] else []
            name, pieces, is_alone = "println", [*others, *rest], False
    texts = [cx.value(pieces[0], bare=True) if is_alone else joined(cx, pieces)] if pieces else []
    ending = {"end": build.constant("")} if name == "print" else {}
    return build.call(cx.builtin("print"), *texts, **ending)


def _merged(cx: IdiomaticContext, pieces: list[lsp.Expression]) -> list[ast.expr]:
    """The arguments of LSP's `print`, with an f-string for each run of pieces that has one."""
    made: list[ast.expr] = []
    for is_known, run in groupby(pieces, lambda each: _specification(cx, each) is not None):
        if len(group := list(run)) > 1 and is_known:
            made.append(joined(cx, group))
        else:
            made += [shown(cx, each) for each in group]
    return made


def string_method(cx: IdiomaticContext, node: lsp.Call, callee: lsp.Member) -> ast.expr | None:
    name, kind = callee.name, cx.kind(callee.base)
    if name not in STRING_METHODS or not kind & kinds.STRINGS or kind & kinds.OPAQUE:
        return None
    is_plain = cx.unit.has_plain_strings and Tag.STRING in kind
    is_own = not (node.brackets or cx.is_caught(node) or cx.inference.calls.targets.get(node))
    if not (is_plain or (is_own and name in _CONVERSIONS and not node.arguments)):
        return None
    owner = cx.value(callee.base)
    if not (is_own and (name in _CONVERSIONS or kind - kinds.NIL <= kinds.STRINGS)):
        name = ""
    arguments = [cx.value(each) for each in node.arguments] if not node.brackets else []
    if name in _CONVERSIONS:
        return cx.call_builtin(_CONVERSIONS[name], owner)
    if name in _OWN_METHODS:
        return build.method(owner, _OWN_METHODS[name], *arguments)
    if name in _FUNCTIONS:
        return build.helper(name, owner, *arguments)
    return build.method(boxed(cx, owner, kind), callee.name, *arguments)
