"""How far constraints are violated, and what that costs."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.native.primitives import as_double, kernel
from lsp2py_runtime.engines.local.state import NONE, UNDEFINED, Constraint, Search


@kernel
def shortfall(constraint: Constraint, value: int) -> float:
    """What must be added to a value to satisfy the constraint; infinite if it is undefined."""
    if value == UNDEFINED:
        return math.inf
    if constraint.is_double:
        number, low, high = as_double(value), as_double(constraint.low), as_double(constraint.high)
        return low - number if number < low else high - number if number > high else 0.0
    # Near 2**63, two different integers may be the same double.
    if value < constraint.low:
        return max(float(constraint.low) - float(value), 1.0)
    if value > constraint.high:
        return min(float(constraint.high) - float(value), -1.0)
    return 0.0


@kernel
def current_shortfall(search: Search, constraint: Constraint) -> float:
    return shortfall(constraint, search.memory[constraint.cell])


@kernel
def reprice(search: Search, index: int, old: int, new: int) -> None:
    constraint = search.constraints[index]
    before, after = abs(shortfall(constraint, old)), abs(shortfall(constraint, new))
    if before == after:
        return
    if before == math.inf or after == math.inf:
        units = tuning.UNDEFINED_UNITS if after == math.inf else -tuning.UNDEFINED_UNITS
    else:
        if constraint.samples < tuning.UNIT_SAMPLES:
            constraint.samples += 1
            constraint.unit += (abs(after - before) - constraint.unit) / constraint.samples
        units = (after - before) / constraint.unit
    search.violation_change += constraint.weight * units
    if constraint.last_move != search.move:
        constraint.last_move = search.move
        search.repriced[search.repriced_count] = index
        search.repriced_count += 1


@kernel
def file_constraint(search: Search, index: int) -> None:
    """Bring the list of violated constraints up to date for one of them."""
    constraint = search.constraints[index]
    is_violated = current_shortfall(search, constraint) != 0
    if is_violated and constraint.slot == NONE:
        constraint.slot = search.violated_count
        search.violated[constraint.slot] = index
        search.violated_count += 1
    elif not is_violated and constraint.slot != NONE:
        search.violated_count -= 1
        last = search.violated[search.violated_count]
        search.violated[constraint.slot] = last
        search.constraints[last].slot = constraint.slot
        constraint.slot = NONE


@kernel
def adapt_weights(search: Search) -> None:
    """Weights that grow while a constraint stays violated lead out of local minima."""
    thermostat, count = search.thermostat, len(search.constraints)
    for slot in range(search.violated_count):
        constraint = search.constraints[search.violated[slot]]
        grown = constraint.weight * (1 + thermostat.weight_growth)
        constraint.weight = min(grown, tuning.HEAVIEST_WEIGHT)
    # The weights take turns to fall, so that an epoch's cost does not grow with their number.
    turns = min(count, thermostat.epoch_length // 2)
    kept = math.exp(-thermostat.weight_growth * tuning.WEIGHT_DECAY * count / max(turns, 1))
    for _ in range(turns):
        thermostat.next_to_decay += 1 - count * (thermostat.next_to_decay + 1 == count)
        constraint = search.constraints[thermostat.next_to_decay]
        constraint.weight = 1 + (constraint.weight - 1) * kept
