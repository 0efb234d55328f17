"""Machines that are stated pair by pair, with a condition or with a gap for each pair.

Such are `on[a] != on[b] || a < b || b < a`, and `a + gap[a][b] <= b || b + gap[b][a] <= a`. Only
the local search sees them as machines, since gaps between neighbours need not imply the others.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np

from lsp2py_runtime.ir.builder import Builder
from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.ir.terms import Term
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.structure.scheduling.choices import MOST_VALUES
from lsp2py_runtime.structure.scheduling.disjunctions import cliques, end_and_start
from lsp2py_runtime.structure.scheduling.forms import Form
from lsp2py_runtime.structure.scheduling.layout import ResourceLayout
from lsp2py_runtime.structure.scheduling.parts import Machine, MachineSlot
from lsp2py_runtime.structure.scheduling.resources import factors_of
from lsp2py_runtime.structure.scheduling.schedule import LONGEST_TIME

# Two orders, and two conditions.
_MOST_ALTERNATIVES = 4
_ORDERINGS = (Op.LEQ, Op.LT)


class _Rival(NamedTuple):
    start: Term
    # Of its end, without the constant.
    addends: tuple[tuple[Term, int], ...]
    # Two rivals must not overlap if their keys are equal; or, as flags, if both are 1.
    key: Term
    is_flag: bool


class _Pair(NamedTuple):
    constraint: Term
    rivals: tuple[_Rival, _Rival]
    # The constants of their ends.
    gaps: tuple[int, int]


def with_queues(problem: Problem, layout: ResourceLayout | None) -> ResourceLayout | None:
    """None if that would show nothing new."""
    layout = layout or ResourceLayout([], [], problem.without_rows.constraints)
    builder, pairwise = problem.loops.builder, [x for x in layout.machines if not x.order]
    pairs = list(filter(None, (_pair(builder, each) for each in layout.other_constraints)))
    slots = {slot for machine in pairwise for slot in machine.slots}
    if not pairs and len(slots) == len({slot.start for slot in slots}):
        return None
    stated = dict.fromkeys(each for machine in pairwise for each in machine.constraints)
    pairs += filter(None, (_pair(builder, each) for each in stated))
    rivals: dict[_Rival, dict[_Rival, _Pair]] = defaultdict(dict)
    for pair in _with_own_keys(pairs):
        one, other = pair.rivals
        rivals[one][other] = rivals[other][one] = pair
    machines = [x for clique in cliques(rivals) for x in _machines(builder, clique, rivals)]
    taken = {pair.constraint for own in rivals.values() for pair in own.values()}
    taken.update(each for x in layout.machines if x.order for each in x.constraints)
    taken.update(each for resource in layout.resources for each in resource.constraints)
    return ResourceLayout(
        [*(x for x in layout.machines if x.order), *machines],
        layout.resources,
        [each for each in problem.constraints if each not in taken],
    )


def _alternatives(builder: Builder, constraint: Term) -> Sequence[Term]:
    """If it is a short disjunction, however spelt."""
    op, parts = constraint.op, constraint.operands
    if op is Op.NOT and parts[0].op is Op.AND:
        parts = parts[0].operands
        is_on_times = len(parts) <= _MOST_ALTERNATIVES and any(x.op in _ORDERINGS for x in parts)
        return [builder.apply(Op.NOT, each) for each in parts] if is_on_times else ()
    if op is Op.LEQ and parts[0].is_constant and parts[0].data == 1 and parts[1].op is Op.LINEAR:
        is_count = parts[1].data == ((1, 1), 0) and all(
            x.op in _ORDERINGS for x in parts[1].operands
        )
        return parts[1].operands if is_count else ()
    return parts if op is Op.OR and len(parts) <= _MOST_ALTERNATIVES else ()


def _pair(builder: Builder, constraint: Term) -> _Pair | None:
    body, premises = constraint, []
    if body.op is Op.IIF and body.operands[2].is_constant and body.operands[2].data == 1:
        body, premises = body.operands[1], list(factors_of(body.operands[0]))
    alternatives = () if constraint.partial else _alternatives(builder, body)
    orders = {each: order for each in alternatives if (order := end_and_start(each))}
    if len(orders) != 2:
        return None
    for operand in alternatives:
        if operand.op is Op.NEQ:
            premises.append(builder.apply(Op.EQ, *operand.operands))
        elif operand not in orders:
            premises += factors_of(builder.apply(Op.NOT, operand))
    if len(premises) > 2:
        return None
    keys, is_flag = [*premises, builder.constant(1), builder.constant(1)][:2], True
    sides = premises[0].operands if len(premises) == 1 and premises[0].op is Op.EQ else ()
    if sides and not any(each.is_constant for each in sides):
        keys, is_flag = list(sides), False
    if any(key.is_double or key.bounds.size > (1 if is_flag else MOST_VALUES) for key in keys):
        return None
    (end, other_start), (other_end, start) = orders.values()
    is_own = end.weights.get(start) == other_end.weights.get(other_start) == 1
    if (
        not is_own
        or start is other_start
        or abs(end.constant) + abs(other_end.constant) > LONGEST_TIME
    ):
        return None
    one = _Rival(start, _addends(end), keys[0], is_flag)
    other = _Rival(other_start, _addends(other_end), keys[1], is_flag)
    return _Pair(constraint, (one, other), (end.constant, other_end.constant))


def _addends(form: Form) -> tuple[tuple[Term, int], ...]:
    return tuple(sorted(form.weights.items(), key=lambda addend: addend[0].rank))


def _with_own_keys(pairs: Sequence[_Pair]) -> Iterator[_Pair]:
    """A condition does not say which key is whose. A task's own is seen with it most often."""
    seen = ((x.start, y.key) for pair in pairs for x in pair.rivals for y in pair.rivals)
    counts = Counter((start, key) for start, key in seen if not key.is_constant)
    for pair in pairs:
        one, other = pair.rivals
        kept = counts[one.start, one.key] + counts[other.start, other.key]
        swapped = counts[one.start, other.key] + counts[other.start, one.key]
        is_crossed = (one.start.rank < other.start.rank) != (one.key.rank < other.key.rank)
        if swapped > kept or (swapped == kept and is_crossed):
            yield pair._replace(rivals=(one._replace(key=other.key), other._replace(key=one.key)))
        else:
            yield pair


def _machines(
    builder: Builder, clique: list[_Rival], rivals: dict[_Rival, dict[_Rival, _Pair]]
) -> Iterator[Machine]:
    """One for each value of the keys. A slot includes the least gap after it."""
    gaps = np.full((len(clique), len(clique)), LONGEST_TIME)
    constraints: dict[Term, None] = {}
    for (i, one), (j, other) in permutations(enumerate(clique), 2):
        pair = rivals[one][other]
        gaps[i, j], constraints[pair.constraint] = pair.gaps[pair.rivals.index(one)], None
    least = gaps.min(axis=1)
    setups = (gaps - least[:, None]) * ~np.eye(len(clique), dtype=bool)
    slots = [
        MachineSlot(rival.start, Form(dict(rival.addends), gap).term(builder))
        for rival, gap in zip(clique, least.tolist(), strict=True)
    ]
    low, high = min(x.key.bounds.low for x in clique), max(x.key.bounds.high for x in clique)
    for value in (1,) if clique[0].is_flag else range(int(low), int(high) + 1):
        conditions = [builder.apply(Op.EQ, x.key, builder.constant(value)) for x in clique]
        yield Machine(list(constraints), None, slots, setups if setups.any() else None, conditions)
