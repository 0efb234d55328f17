"""Assignments: to variables, to elements of lists and dicts, and as comprehensions."""

from __future__ import annotations

import ast

from lsp2py.lower import assignments as exact
from lsp2py.lower import build, iteration, writes
from lsp2py.lower.idiomatic import containers, numbers
from lsp2py.lower.idiomatic.context import IdiomaticContext
from lsp2py.semantics import kinds
from lsp2py.semantics.assumptions import Premise
from lsp2py.semantics.closed.families import Family, Form
from lsp2py.semantics.flow.homes import Place
from lsp2py.semantics.flow.plain_classes import attribute_name
from lsp2py.semantics.flow.storage import is_solver_parameter
from lsp2py.semantics.inference import label_of
from lsp2py.semantics.variables import Role, Variable
from lsp2py.syntax import nodes as lsp


def assign(cx: IdiomaticContext, node: lsp.Assign) -> list[ast.stmt]:
    variable = cx.scopes.variables[node.root]
    home = cx.homes.get(variable)
    if home and home.place is Place.CONSTANT:
        return _constant(cx, node, variable)
    if node.steps and cx.containers.writes.is_plain(node):
        return _into_container(cx, node, variable)
    if is_new_map(cx, node):
        if node.declares:
            cx.declare(node.root)
        made = build.helper("Map", _simplified(cx, exact.entries(cx, node, 0, {})))
        return [*cx.take_prelude(), binding(cx, variable, made)]
    if node.steps and _sets_start_of_variable(cx, node, variable):
        return [build.assign(build.attribute(cx.load(variable), "value"), _stored(cx, node))]
    is_stored = node.operator in ("=", "<-")
    if node.steps or (is_stored and (variable.needs_cell or isinstance(node.value, lsp.Lambda))):
        return exact.assign(cx, node)
    if node.declares and variable in cx.unit.tables:
        return exact.assign(cx, node)
    cx.state.maps.discard(variable)
    cx.forget_maps(node)
    if not is_stored:
        place = cx.written(variable)
        return _updated(cx, node, place, cx.inference.held_by(variable))
    family = cx.families.of_kind(cx.inference.held_by(variable))
    is_filled_later = node.value is None and any(write.steps for write in variable.writes)
    value = (
        containers.empty(cx, family)
        if is_filled_later and family and family.is_plain
        else _stored(cx, node)
    )
    if node.declares and not variable.is_global:
        cx.declare(node.root)
    if node.operator == "=" and node.value and kinds.surely_map(cx.kind(node.value)):
        cx.state.maps.add(variable)
    is_local = not variable.is_global or cx.homes[variable].place is Place.LOCAL
    if (
        is_local
        and not variable.is_read
        and node.operator == "="
        and not cx.effects.of(node.value).is_pure
    ) and isinstance(value, ast.Call):
        return [*cx.take_prelude(), ast.Expr(value)]
    return [*cx.take_prelude(), _shortened(binding(cx, variable, value))]


def _shortened(made: ast.stmt) -> ast.stmt:
    """`x = x + e` is `x += e`."""
    match made:
        case ast.Assign(targets=[place], value=ast.BinOp(left=left) as value):
            if type(left) is type(place) and ast.unparse(left) == ast.unparse(place):
                return writes.update(left, value)
    return made


def is_new_map(cx: IdiomaticContext, node: lsp.Assign) -> bool:
    """Whether an iterated assignment makes a whole `Map`, and it may as well be empty."""
    kind = cx.inference.held_by(cx.scopes.variables[node.root])
    is_fresh = cx.containers.writes.fresh.get(node) == 0 and not cx.containers.writes.is_plain(node)
    return is_fresh and kinds.surely_map(kind)


def _sets_start_of_variable(cx: IdiomaticContext, node: lsp.Assign, variable: Variable) -> bool:
    is_expression = kinds.surely(cx.inference.held_by(variable), kinds.MODEL)
    return is_expression and node.operator == "=" and [*map(label_of, node.steps)] == ["value"]


def _stored(cx: IdiomaticContext, node: lsp.Assign) -> ast.expr:
    return writes.stored_value(cx, node, bare=False)


def _constant(cx: IdiomaticContext, node: lsp.Assign, variable: Variable) -> list[ast.stmt]:
    """A constant moves to the top of the module, or a solver's parameter into the call."""
    if not is_inlined(cx, variable):
        made = cx.at(build.assign(cx.load(variable), _stored(cx, node)), node)
        cx.comments.put_before(made, cx.comments.take_above(node.start))
        if len(beside := cx.comments.take_beside(node.end)[0]) == 1:
            cx.comments.notes[made].beside = beside.pop()
        cx.comments.put_before(made, beside)
        cx.constants.append(made)
    return []


def is_inlined(cx: IdiomaticContext, variable: Variable) -> bool:
    is_constant = variable in cx.homes and cx.homes[variable].place is Place.CONSTANT
    return is_constant and len(variable.reads) == 1 and is_solver_parameter(cx.storage, variable)


def binding(cx: IdiomaticContext, variable: Variable, value: ast.expr) -> ast.stmt:
    """An assignment. The first one has a type, if a type checker could not infer it."""
    place = cx.written(variable)
    is_own = variable.is_global or variable.owner is cx.state.frame
    if not (isinstance(place, ast.Name) and is_own) or (cx.state.frame, place.id) in cx.bound:
        return build.assign(place, value)
    cx.bound.add((cx.state.frame, place.id))
    is_given = variable.role not in (Role.LOCAL, Role.GLOBAL)
    is_given |= cx.naming.is_taken_over(variable, cx.state.namespace)
    if is_given or not _needs_annotation(cx, variable, value):
        return build.assign(place, value)
    return build.annotated(place.id, cx.annotation(cx.types.of_variable(variable)), value)


def _needs_annotation(cx: IdiomaticContext, variable: Variable, value: ast.expr) -> bool:
    text = cx.types.of_variable(variable)
    match value:
        case ast.Constant(value=None):
            return True
        case ast.List(elts=[]) | ast.Dict(keys=[]) | ast.Call(func=ast.Name(id="defaultdict")):
            return True
        case ast.List() | ast.Dict() | ast.ListComp() | ast.DictComp() | ast.BinOp(left=ast.List()):
            is_written_later = len(variable.writes) > variable.is_global
            return "float" in text or (
                "Any" in text and (is_written_later or isinstance(value, ast.List | ast.Dict))
            )
    declaration = cx.outline.parents[variable.declaration] if variable.declaration else None
    whole = [
        w for w in (declaration, *variable.writes) if isinstance(w, lsp.Assign) and not w.steps
    ]
    if len(whole) < 2 and text != "Any":
        return False
    first = whole[0] if whole else None
    if first is None or first.value is None or first.operator == "<-":
        return text == "Any" and len(whole) > 1
    written = cx.types.of_kind(cx.kind(first.value))
    return (
        written != text
        and len(whole) > 1
        or (text == "Any" and len(whole) > 1 and not isinstance(value, ast.Subscript))
    )


def _updated(
    cx: IdiomaticContext, node: lsp.Assign, place: ast.expr, kind: kinds.Kind
) -> list[ast.stmt]:
    assert node.value is not None
    value = numbers.arithmetic(cx, node, node.operator[0], place, kind, node.value)
    is_in_place = isinstance(value, ast.BinOp) and value.left is place
    return [
        *cx.take_prelude(),
        writes.update(place, value) if is_in_place else build.assign(place, value),
    ]


def _into_container(cx: IdiomaticContext, node: lsp.Assign, variable: Variable) -> list[ast.stmt]:
    path = [family for family in cx.containers.writes.paths[node] if family]
    depth = cx.containers.writes.fresh.get(node)
    if depth and path[depth - 1].is_joined_to_rows:
        depth = None
    made: list[ast.stmt] = []
    if node.declares:
        cx.declare(node.root)
    if depth == 0:
        value = _comprehension(cx, node, path, 0)
        return [*cx.take_prelude(), binding(cx, variable, value)]
    if node.declares:
        made.append(binding(cx, variable, containers.empty(cx, path[0])))
    brackets = lsp.brackets_of(node)
    keys: iteration.Keys = {}
    if depth or not brackets:
        return made + _element(cx, node, path, keys, depth)
    return made + iteration.loops(
        cx, node, brackets, lambda: _element(cx, node, path, keys, None), keys
    )


def _comprehension(
    cx: IdiomaticContext, node: lsp.Assign, path: list[Family], depth: int
) -> ast.expr:
    if depth == len(path):
        return _stored(cx, node)
    last = next(at for at in range(depth, len(path)) if not path[at].is_joined_to_rows)
    brackets = [step for step in node.steps[depth : last + 1] if isinstance(step, lsp.Bracket)]
    if path[depth].form is Form.LIST:
        with iteration.clauses(cx, node, brackets) as clauses:
            return _simplified(cx, ast.ListComp(_comprehension(cx, node, path, last + 1), clauses))
    keys: iteration.Keys = {}
    with iteration.clauses(cx, node, brackets, keys) as clauses:
        key = build.tupled([keys[each] for each in brackets])
        value = _comprehension(cx, node, path, last + 1)
    return _simplified(cx, ast.DictComp(key, value, clauses))


def _simplified(cx: IdiomaticContext, made: ast.expr) -> ast.expr:
    """`list(r)`, `[0] * n` or `dict.fromkeys(r, 0)`, for a comprehension that is one of these."""
    match made:
        case ast.ListComp(
            elt=ast.Constant() as value,
            generators=[
                ast.comprehension(iter=ast.Call(func=ast.Name(id="range"), args=[count]), ifs=[])
            ],
        ):
            return ast.BinOp(ast.List([value], ast.Load()), ast.Mult(), count)
        case ast.ListComp(
            elt=ast.Name(id=element),
            generators=[ast.comprehension(target=ast.Name(id=name), ifs=[]) as clause],
        ) if element == name:
            return cx.call_builtin("list", clause.iter)
        case ast.DictComp(
            key=ast.Name(),
            value=ast.Constant() as value,
            generators=[ast.comprehension(target=ast.Name(), ifs=[]) as clause],
        ):
            return build.method(cx.builtin("dict"), "fromkeys", clause.iter, value)
    return made


def _element(
    cx: IdiomaticContext,
    node: lsp.Assign,
    path: list[Family],
    named: iteration.Keys,
    depth: int | None,
) -> list[ast.stmt]:
    """One write. From the step `depth` on, its value is a comprehension."""
    variable = cx.scopes.variables[node.root]
    steps = node.steps[: depth or len(path)]
    keys = [_key(cx, step, named) for step in steps]
    before = _hoist_keys(cx, node, steps, keys)
    is_start = len(path) < len(node.steps)
    is_stored = node.operator in ("=", "<-") and not is_start
    is_appended = node in cx.containers.writes.appending and path[0].form is Form.LIST
    place, joined = cx.load(variable), []
    for at, (key, family) in enumerate(zip(keys, path, strict=False)):
        if family.class_name:
            place = build.attribute(place, attribute_name(label_of(steps[at]) or ""))
            if is_start and family.holds_none_under(label_of(steps[at])):
                cx.assume(Premise.ELEMENT_IS_SET, node, node.root)
            continue
        joined.append(key)
        if family.is_joined_to_rows:
            continue
        is_last = at == len(keys) - 1
        makes_row = is_stored and not is_last and family.makes_rows
        has_default = path[at + 1 - len(joined)] in cx.containers.with_default_rows
        if not (makes_row or is_appended or (is_stored and is_last and family.form is Form.DICT)):
            cx.assume(Premise.ELEMENT_IS_SET, node, node.root)
        if makes_row and not has_default:
            empty = containers.empty(cx, path[at + 1])
            place = build.method(place, "setdefault", build.tupled(joined), empty)
        elif not is_appended:
            place = build.subscript(place, build.tupled(joined))
        joined = []
    if is_start:
        place = build.attribute(place, label_of(node.steps[-1]) or "")
    if node.operator not in ("=", "<-"):
        kind = cx.inference.heap.under(
            cx.families.holders(node)[-1], label_of(node.steps[-1]), node
        )
        may_be_nil = path[-1].holds_none_under(label_of(steps[-1]))
        is_nil = kinds.NIL if may_be_nil else kinds.NOTHING
        return [cx.at(each, node) for each in (*before, *_updated(cx, node, place, kind | is_nil))]
    value = _comprehension(cx, node, path, depth) if depth else _stored(cx, node)
    last: ast.stmt = (
        ast.Expr(build.method(place, "append", value))
        if is_appended
        else build.assign(place, value)
    )
    if isinstance(value, ast.BinOp) and cx.effects.of(*node.steps, node.value).is_pure:
        last = _shortened(last)
    return [cx.at(each, node) for each in (*cx.take_prelude(), *before, last)]


def _key(cx: IdiomaticContext, step: lsp.Node, named: iteration.Keys) -> ast.expr:
    if isinstance(step, lsp.Bracket):
        return named[step]
    return cx.value(step) if isinstance(step, lsp.Expression) else build.constant(label_of(step))


def _hoist_keys(
    cx: IdiomaticContext, node: lsp.Assign, steps: tuple[lsp.Node, ...], keys: list[ast.expr]
) -> list[ast.stmt]:
    """Python evaluates the value before the keys, and LSP after them."""
    of_keys = cx.effects.of(*(step for step in steps if isinstance(step, lsp.Expression)))
    of_value = cx.effects.of(*node.steps[len(steps) :], node.value)
    for bracket in lsp.brackets_of(node):
        of_keys.reads.update(cx.scopes.variables[name] for name in lsp.variables_of(bracket))
    is_reordered = of_keys.disturbs(of_value) or of_value.disturbs(of_keys)
    is_repeated = node.operator not in ("=", "<-") and not of_keys.is_pure
    if not (is_reordered or is_repeated or of_keys.rebinds or of_keys.changes_maps):
        return []
    changed = of_keys.rebinds | of_value.rebinds
    is_steady = ast.Constant | ast.Name if changed.isdisjoint(of_keys.reads) else ast.Constant
    made: list[ast.stmt] = []
    for at, key in enumerate(keys):
        if not isinstance(key, is_steady):
            keys[at] = build.name(cx.naming.invent("key"))
            made.append(build.assign(keys[at], key))
    return made
