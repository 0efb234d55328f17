"""Lists and dicts: their literals, reads, methods and iteration."""

from __future__ import annotations

import ast

from lsp2py.lower import build, calls, iteration
from lsp2py.lower.idiomatic.context import IdiomaticContext
from lsp2py.semantics import kinds
from lsp2py.semantics.assumptions import Premise
from lsp2py.semantics.closed.containers import Read
from lsp2py.semantics.closed.families import Family, Form
from lsp2py.semantics.flow.nil_contexts import OnNil, on_nil
from lsp2py.semantics.flow.plain_classes import attribute_name
from lsp2py.semantics.kinds import Tag
from lsp2py.semantics.scopes import is_nil
from lsp2py.syntax import nodes as lsp


def last_joined(cx: IdiomaticContext, family: Family) -> Family:
    """The family whose values a dict with tuples as keys holds."""
    while family.is_joined_to_rows:
        (family,) = cx.families.rows(family)
    return family


def empty(cx: IdiomaticContext, family: Family) -> ast.expr:
    if family.form is Form.LIST:
        return ast.List([], ast.Load())
    if family in cx.containers.with_default_rows:
        return build.call(cx.imported("collections", "defaultdict"), factory(cx, _row(cx, family)))
    return ast.Dict([], []) if family.is_plain else build.helper("Map")


def factory(cx: IdiomaticContext, family: Family) -> ast.expr:
    """A function that makes an empty container."""
    if family in cx.containers.with_default_rows:
        return ast.Lambda(build.parameters(()), empty(cx, family))
    return cx.builtin(family.form.name.lower()) if family.is_plain else build.runtime("Map")


def _row(cx: IdiomaticContext, family: Family) -> Family:
    (row,) = cx.families.rows(last_joined(cx, family))
    return row


def literal(cx: IdiomaticContext, node: lsp.MapLiteral, family: Family) -> ast.expr:
    if not node.entries:
        return empty(cx, family)
    if family.form is Form.LIST:
        return ast.List([cx.value(entry.value) for entry in node.entries], ast.Load())
    made = ast.Dict([], [])
    for at, entry in enumerate(node.entries):
        made.keys.append(cx.value(entry.key) if entry.key else build.constant(at))
        made.values.append(cx.value(entry.value))
    return made


def _key(cx: IdiomaticContext, node: Read) -> ast.expr:
    return (
        cx.value(node.key, bare=True) if isinstance(node, lsp.Index) else build.constant(node.name)
    )


def _place(cx: IdiomaticContext, node: Read) -> tuple[ast.expr, ast.expr]:
    """The container and the key of a read."""
    reads = [node]
    while isinstance(base := reads[-1].base, Read):
        if not ((holder := cx.plain_family(base.base)) and holder.is_joined_to_rows):
            break
        reads.append(base)
    owner = cx.value(reads[-1].base)
    return owner, build.tupled([_key(cx, each) for each in reversed(reads)])


def read(cx: IdiomaticContext, node: Read) -> ast.expr:
    if (
        isinstance(node, lsp.Member)
        and (family := cx.plain_family(node.base))
        and family.class_name
    ):
        return build.attribute(cx.value(node.base), attribute_name(node.name))
    owner, key = _place(cx, node)
    if node in cx.containers.tolerant:
        return build.method(owner, "get", key)
    if _lets_nil_pass(cx, node):
        cx.assume(Premise.ELEMENT_IS_SET, node, root_of(node))
    return build.subscript(owner, key)


def root_of(node: lsp.Expression) -> lsp.Expression:
    while isinstance(node, Read):
        node = node.base
    return node


def _lets_nil_pass(cx: IdiomaticContext, node: lsp.Expression) -> bool:
    user = cx.outline.parents[node]
    if isinstance(user, lsp.Binary) and user.operator == "+":
        return not cx.kind(user).isdisjoint(kinds.STRINGS)
    return on_nil(cx.outline, cx.scopes, node) is not OnNil.FAILS


def membership(cx: IdiomaticContext, node: lsp.Binary) -> ast.expr | None:
    """`m[k] == nil` on a dict."""
    tested = node.right if is_nil(node.left) else node.left
    if node.operator not in ("==", "!=") or not (is_nil(node.left) or is_nil(node.right)):
        return None
    if not isinstance(tested, Read) or tested not in cx.containers.tolerant:
        return None
    family = cx.plain_family(tested.base)
    if family is None or family.holds_none or not cx.effects.of(tested).is_pure:
        return None
    owner, key = _place(cx, tested)
    return ast.Compare(key, [ast.NotIn() if node.operator == "==" else ast.In()], [owner])


def _pairs(cx: IdiomaticContext, owner: ast.expr, family: Family) -> ast.expr:
    if family.form is Form.LIST:
        return cx.call_builtin("enumerate", owner)
    pairs = build.method(owner, "items")
    return cx.call_builtin("sorted", pairs) if family.is_unordered else pairs


def values_of(cx: IdiomaticContext, node: lsp.Expression) -> ast.expr:
    """The values of a list or a dict, in the order of their keys."""
    owner, family = cx.value(node), cx.plain_family(node)
    if family is None or family.form is Form.LIST:
        return owner
    if not family.is_unordered:
        return build.method(owner, "values")
    value = build.name(cx.naming.invent("value", "item"))
    names = build.target(build.tupled([build.name(cx.naming.throwaway()), value]))
    return ast.ListComp(value, [ast.comprehension(names, _pairs(cx, owner, family), [], 0)])


def iterable(cx: IdiomaticContext, bracket: lsp.Bracket) -> tuple[ast.expr, bool]:
    source = bracket.iterable
    if (family := cx.plain_family(source)) is None:
        return iteration.iterable_of(cx, bracket), False
    if bracket.key or (family.form is Form.DICT and family.is_unordered):
        return _pairs(cx, cx.value(source), family), bracket.key is None
    return values_of(cx, source), False


def method(cx: IdiomaticContext, node: lsp.Call, callee: lsp.Member) -> ast.expr | None:
    name, family, kind = callee.name, cx.plain_family(callee.base), cx.kind(callee.base)
    if node.brackets:
        return None
    if name == "count" and not node.arguments and (family or has_length(cx, callee.base)):
        return cx.call_builtin("len", cx.value(callee.base))
    if (
        name == "contains"
        and kind == {Tag.MEMBERS}
        and len(node.arguments) == 1
        and not cx.is_caught(node)
    ) and cx.effects.of(*node.arguments).is_pure:
        return ast.Compare(cx.value(node.arguments[0]), [ast.In()], [cx.value(callee.base)])
    if name == "add" and family:
        return build.method(cx.value(callee.base), "append", cx.value(node.arguments[0]))
    if name in ("keys", "values") and (family or cx.plain_family(node)):
        return _listed(cx, node, _keys_or_values(cx, callee, family))
    return None


def has_length(cx: IdiomaticContext, node: lsp.Expression) -> bool:
    """Whether `len` gives its `count()`. The library's containers have both."""
    kind = cx.kind(node)
    return not (kind & (kinds.OPAQUE | kinds.MODEL) or cx.is_caught(node))


def _keys_or_values(cx: IdiomaticContext, callee: lsp.Member, family: Family | None) -> ast.expr:
    if family is None:
        return build.method(cx.value(callee.base), callee.name)
    if callee.name == "values":
        return values_of(cx, callee.base)
    if family.form is Form.LIST:
        return build.call(build.name("range"), cx.call_builtin("len", cx.value(callee.base)))
    return cx.call_builtin("sorted", cx.value(callee.base))


def _listed(cx: IdiomaticContext, node: lsp.Call, items: ast.expr) -> ast.expr:
    """A new container of `items`, of the form that the result of `node` has."""
    family = cx.plain_family(node)
    if family is None:
        return build.helper("Map", items)
    if family.form is Form.DICT:
        return cx.call_builtin("dict", cx.call_builtin("enumerate", items))
    if isinstance(items, ast.GeneratorExp):
        return ast.ListComp(items.elt, items.generators)
    assert isinstance(node.callee, lsp.Member)
    is_keys = node.callee.name == "keys"
    is_copy = not cx.plain_family(node.callee.base) or is_keys
    is_list = isinstance(items, ast.ListComp) or (is_keys and _is_sorted(items))
    is_iterated = isinstance(cx.outline.parents[node], lsp.Bracket)
    return items if is_list or (is_copy and is_iterated) else cx.call_builtin("list", items)


def _is_sorted(made: ast.expr) -> bool:
    return isinstance(made, ast.Call) and ast.unparse(made.func).endswith("sorted")


def iterated_map(cx: IdiomaticContext, node: lsp.Call) -> ast.expr:
    """`map[i in r](e)`."""
    return _listed(cx, node, calls.generator(cx, node, bare=False))
