"""Moves on all the units that have one value, as when a colour, a period or a site is replaced."""

from __future__ import annotations

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.jit.primitives import entry, kernel
from lsp2py_runtime.engines.local.kernels.evaluate.journal import is_in_this_move
from lsp2py_runtime.engines.local.kernels.evaluate.penalties import current_shortfall
from lsp2py_runtime.engines.local.kernels.evaluate.propagation import propagate
from lsp2py_runtime.engines.local.kernels.moves.picking import (
    is_number_decision,
    pick_number,
    source_under,
)
from lsp2py_runtime.engines.local.kernels.moves.units import can_take, choice_of, give
from lsp2py_runtime.engines.local.kernels.rng import coin, random_below
from lsp2py_runtime.engines.local.state import NONE, CellConstraint, Search

_DRAWS = 6


@kernel
def _value_count(search: Search, unit: int, is_group: bool) -> int:
    """0 if the values are too many to be labels."""
    if is_group:
        return search.groups[unit].size
    domain = search.variables[unit]
    is_narrow = float(domain.high) - float(domain.low) < tuning.MOST_LABELS
    return domain.high - domain.low + 1 if is_narrow else 0


@kernel
def _draw(search: Search) -> tuple[int, bool, int]:
    """A unit or NONE, whether it is a group, and another value for it."""
    decision = pick_number(search, search.integers)
    is_group = search.variables[decision].group != NONE
    unit = search.variables[decision].group if is_group else decision
    count = _value_count(search, unit, is_group)
    value = random_below(search.rng, count) + (0 if is_group else search.variables[unit].low)
    is_new = count > 2 and value != choice_of(search, unit, is_group)
    return unit if is_new else NONE, is_group, value


@entry
def propose(search: Search) -> int:
    """All like units with one value take another. Those that had that one may take the first."""
    first, is_group, new = _draw(search)
    if first == NONE:
        return False
    old, count = choice_of(search, first, is_group), _value_count(search, first, is_group)
    is_swap = coin(search.rng)
    for unit in range(len(search.groups) if is_group else len(search.variables)):
        choice = choice_of(search, unit, is_group)
        if choice == old or (choice == new and is_swap):
            other = new if choice == old else old
            if (
                can_take(search, unit, is_group, other)
                and _value_count(search, unit, is_group) == count
            ):
                give(search, unit, is_group, other)
    return True


@kernel
def _clashing_unit(
    search: Search, constraint: CellConstraint, is_group: bool, one: int, other: int
) -> int:
    """A unit under the constraint that has one of two values and has not moved; or NONE."""
    for _ in range(_DRAWS):
        source = source_under(search, constraint.cell)
        if is_number_decision(search, source) and not is_in_this_move(search, source):
            unit = search.variables[source].group if is_group else source
            if unit != NONE and (search.memory[source] == 1 or not is_group):
                choice = choice_of(search, unit, is_group)
                if choice in (one, other):
                    return unit
    return NONE


@entry
def propose_chain(search: Search) -> int:
    """A Kempe chain: two values are swapped as far as that breaks constraints."""
    unit, is_group, new = _draw(search)
    if unit == NONE:
        return False
    old, place = choice_of(search, unit, is_group), 0
    for _ in range(tuning.LONGEST_KEMPE_CHAIN):
        value = new if choice_of(search, unit, is_group) == old else old
        if not (can_take(search, unit, is_group, value) and give(search, unit, is_group, value)):
            break
        propagate(search)
        unit = NONE
        while unit == NONE and place < search.repriced_count:
            constraint = search.constraints[search.repriced[place]]
            if constraint.violation_before == 0 and current_shortfall(search, constraint) != 0:
                unit = _clashing_unit(search, constraint, is_group, old, new)
            place += 1
        if unit == NONE:
            break
    return True
