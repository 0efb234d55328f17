"""Quantities that equal one of several: conditionals, look-ups, and the largest."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from numpy.typing import NDArray

from lsp2py_runtime.engines.cpsat.encoding.cases import (
    MOST_CASES,
    cases_of,
    cases_within,
    constant,
    from_cases,
    merged,
    variety,
)
from lsp2py_runtime.engines.cpsat.encoding.logic import Family, Logic
from lsp2py_runtime.engines.cpsat.encoding.quantity import Cases, Quantity, truth
from lsp2py_runtime.engines.cpsat.encoding.scaling import new_form, on_one_scale, unscaled
from lsp2py_runtime.engines.cpsat.encoding.sums import weighted_sum
from lsp2py_runtime.engines.cpsat.solvers.affine import FALSE, TRUE, Affine, Literal
from lsp2py_runtime.model import bounds
from lsp2py_runtime.model.bounds import Bounds
from lsp2py_runtime.model.types import Number

Option = tuple[Literal, Quantity]


def select(logic: Logic, family: Family, quantities: Sequence[Quantity]) -> Quantity:
    """The quantity whose literal is true. The others have no bearing."""
    options = [pair for pair in zip(family, quantities, strict=True) if pair[0] != FALSE]
    if all(each.is_constant for each in quantities):
        result = from_cases(
            logic, Cases(family, [cases_of(logic, q).values[0] for q in quantities])
        )
    else:
        regular = [(literal, each) for literal, each in options if _can_be_finite(each)]
        result = _finite_value(logic, regular, is_everywhere=len(regular) == len(options))
        result.above = _selected_flag(logic, options, lambda each: each.above)
        result.below = _selected_flag(logic, options, lambda each: each.below)
        count = sum(variety(logic, each) for _, each in options)
        if count <= MOST_CASES and result.cases is None:
            result.variety, result.recipe = count, lambda: _selected_cases(logic, options)
    result.defined = ~_selected_flag(logic, options, lambda each: ~each.defined)
    return result


def _can_be_finite(quantity: Quantity) -> bool:
    return quantity.defined != FALSE and TRUE not in (quantity.above, quantity.below)


def _selected_flag(
    logic: Logic, options: Sequence[Option], flag: Callable[[Quantity], Literal]
) -> Literal:
    if len(options) == 2:
        return logic.choose(options[0][0], flag(options[0][1]), flag(options[1][1]))
    flags = [flag(quantity) for _, quantity in options]
    groups: dict[Literal, list[Literal]] = defaultdict(list)
    for (literal, _), each in zip(options, flags, strict=True):
        groups[each].append(literal)
    if len(groups) <= 1:
        return next(iter(groups), FALSE)
    groups.pop(FALSE, None)
    return logic.any_of(logic.all_of((each, logic.either(group))) for each, group in groups.items())


def _selected_cases(logic: Logic, options: Sequence[Option]) -> Cases:
    pairs = [
        (logic.all_of((literal, inner)), value)
        for literal, quantity in options
        for inner, value in zip(*cases_of(logic, quantity), strict=True)
    ]
    return merged(logic, pairs)


def _finite_value(logic: Logic, options: Sequence[Option], *, is_everywhere: bool) -> Quantity:
    if not options:
        return Quantity(Affine({}), Bounds(0, 0))
    first = options[0][1]
    if all(each.form == first.form for _, each in options):
        return Quantity(first.form, first.bounds, max(each.error for _, each in options))
    if len(options) == 2 and is_everywhere:
        for (condition, chosen), (_, other) in (options, options[::-1]):
            if shortcut := _without_variable(logic, condition, chosen, other):
                return shortcut
    program = logic.program
    scaled = on_one_scale(program, [quantity for _, quantity in options])
    span = bounds.hull(*(each.bounds for each in scaled))
    form = new_form(program, span, scaled)
    for (literal, _), each in zip(options, scaled, strict=True):
        program.restrict(form.plus(each.form, -1), 0, 0, [literal])
    return unscaled(form, span, scaled[0].scale, max(each.error for each in scaled))


def _without_variable(
    logic: Logic, condition: Literal, chosen: Quantity, other: Quantity
) -> Quantity | None:
    """A conditional as a plain sum, which gives far better bounds than a variable would."""
    if other.form.terms:
        return None
    terms, offset = dict(chosen.form.terms), chosen.form.constant
    own = terms.pop(max(condition, ~condition), 0)
    offset += own if condition > 0 else 0
    if len(terms) == 1 and logic.program.domains[variable := next(iter(terms))] == (0, 1):
        if variable in logic.program.continuous:
            return None
        both = truth(logic.all_of((condition, variable)))
        vanishing = weighted_sum(logic.program, [(terms[variable], both)])
    elif all(logic.needs.get(variable) == condition for variable in terms):
        form = Affine(terms, offset * 0)
        vanishing = Quantity(form, logic.program.range_of(form))
    else:
        return None
    ends = [(offset, truth(condition)), (other.form.constant, truth(~condition))]
    result = weighted_sum(logic.program, [(1, vanishing), *ends])
    result.error += max(chosen.error, other.error)
    result.bounds = bounds.hull(chosen.bounds, other.bounds)
    return result


def element(
    logic: Logic, index: Quantity, size: int, option: Callable[[int], Quantity]
) -> Quantity:
    """The option at an index, or undefined if there is none."""
    family, positions = cases_within(logic, index, Bounds(0, size - 1))
    options = [
        option(int(k)) if k is not None and 0 <= k < size else constant(None) for k in positions
    ]
    return select(logic, family, options)


def table_entry(logic: Logic, table: NDArray[Any], indices: Sequence[Quantity]) -> Quantity:
    index, size = indices[0], len(table)
    if len(indices) > 1:
        return element(logic, index, size, lambda k: table_entry(logic, table[k], indices[1:]))
    entries = table.tolist()
    if index.cases is None and (runs := _runs(entries, index.bounds)):
        return _entry_by_runs(logic, index, entries, runs)
    family, positions = cases_within(logic, index, Bounds(0, size - 1))
    values = [entries[k] if k is not None and 0 <= k < size else None for k in positions]
    return from_cases(logic, Cases(family, values))


def _runs(entries: list[Any], reach: Bounds) -> list[Bounds]:
    """The stretches of equal entries, if they are long, as in a `stepArray`."""
    first, last = max(int(reach.low), 0), min(int(reach.high), len(entries) - 1)
    starts = [k for k in range(first, last + 1) if k == first or entries[k] != entries[k - 1]]
    if not starts or 8 * len(starts) > last - first:
        return []
    return [Bounds(a, b - 1) for a, b in zip(starts, [*starts[1:], last + 1], strict=True)]


def _entry_by_runs(
    logic: Logic, index: Quantity, entries: list[Any], runs: list[Bounds]
) -> Quantity:
    form = logic.single(index.form, *index.bounds)
    family = [logic.between(form, *run) for run in runs]
    family.append(~logic.between(form, runs[0].low, runs[-1].high))
    logic.program.exactly_one(family)
    return from_cases(logic, Cases(tuple(family), [*(entries[int(r.low)] for r in runs), None]))


def largest(
    logic: Logic, operands: Sequence[Quantity], *, is_pushed_down: bool = False
) -> Quantity:
    """The largest of the finite values."""
    highest = max(operands, key=lambda each: each.bounds.low - each.error)
    floor = highest.bounds.low - highest.error if highest.error else highest.bounds.low
    rivals = [x for x in operands if x is highest or x.error or x.bounds.high > floor]
    if len(rivals) == 1:
        return Quantity(highest.form, highest.bounds, highest.error)
    if len(rivals) > 2 and (steps := _steps(rivals)):
        return _highest_step(logic, steps)
    scaled = on_one_scale(logic.program, rivals)
    span = bounds.maximum(*(each.bounds for each in scaled))
    form = new_form(logic.program, span, scaled)
    logic.program.maximum(form, [each.form for each in scaled], is_pushed_down=is_pushed_down)
    return unscaled(form, span, scaled[0].scale, max(each.error for each in scaled))


def _steps(rivals: Sequence[Quantity]) -> list[tuple[Literal, Number]]:
    """If each rival has at most two values: all values, highest first, and when each is reached."""
    steps: list[tuple[Literal, Number]] = []
    for rival in rivals:
        if rival.cases is None or len(rival.cases.family) > 2:
            return []
        for literal, value in zip(*rival.cases, strict=True):
            if value is None or not math.isfinite(value):
                return []
            is_lower = all(other is None or value <= other for other in rival.cases.values)
            steps.append((TRUE if is_lower else literal, value))
    return sorted(steps, key=lambda step: -step[1])


def _highest_step(logic: Logic, steps: Sequence[tuple[Literal, Number]]) -> Quantity:
    """As a sum of the gaps between values. For the nearest open site, its LP bound is tight."""
    addends: list[tuple[Number, Quantity]] = []
    is_below, previous = TRUE, steps[0][1]
    reaching: list[Literal] = []
    for literal, value in steps:
        if value < previous:
            is_below = logic.all_of([is_below, *(~each for each in reaching)])
            if is_below == FALSE:
                break
            addends.append((value - previous, truth(is_below)))
            previous, reaching = value, []
        reaching.append(literal)
    return weighted_sum(logic.program, addends, steps[0][1])


def saturated(logic: Logic, quantities: Sequence[Quantity]) -> tuple[list[Quantity], Bounds]:
    """Stand-ins that keep their order: infinities become the two ends of a wider range."""
    span = bounds.hull(*(each.bounds for each in quantities))
    margin = 1 + 4 * max(each.error for each in quantities) + span.size / 100
    ends = Bounds(math.floor(span.low - margin), math.ceil(span.high + margin))

    def stand_in(quantity: Quantity) -> Quantity:
        if quantity.is_finite:
            return quantity
        low = logic.all_of((quantity.below, ~quantity.above))
        family = (low, quantity.above, logic.all_of((~quantity.below, ~quantity.above)))
        finite = Quantity(quantity.form, quantity.bounds, quantity.error)
        return select(logic, family, [constant(ends.low), constant(ends.high), finite])

    return [stand_in(each) for each in quantities], ends
