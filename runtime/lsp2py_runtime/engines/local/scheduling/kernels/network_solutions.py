"""Between the network's times and the evaluator's decisions."""

from __future__ import annotations

from lsp2py_runtime.engines.local.jit.primitives import entry, kernel
from lsp2py_runtime.engines.local.scheduling.kernels.branching import choose, nearest_alternative
from lsp2py_runtime.engines.local.scheduling.network_state import (
    OrderedItem,
    Timing,
)
from lsp2py_runtime.engines.local.specialists.common.callback_kernels import (
    end_move,
    measure,
    place,
    set_integer,
)
from lsp2py_runtime.engines.local.state import NONE


@kernel
def _comes_before(timing: Timing, one: OrderedItem, other: OrderedItem) -> bool:
    start = timing.nodes[one.start].earliest + one.start_offset
    other_start = timing.nodes[other.start].earliest + other.start_offset
    end = timing.nodes[one.end].earliest + one.end_offset
    other_end = timing.nodes[other.end].earliest + other.end_offset
    is_earlier = start < other_start or (start == other_start and end < other_end)
    return one.collection == other.collection and is_earlier


@kernel
def _write_lists(timing: Timing) -> None:
    order, items, search = timing.item_order, timing.items, timing.callback.search
    for index in range(1, len(order)):
        while index > 0 and _comes_before(timing, items[order[index]], items[order[index - 1]]):
            order[index], order[index - 1] = order[index - 1], order[index]
            index -= 1
    position = 0
    for index in range(len(order)):
        item = items[order[index]]
        position = (
            position + 1 if index and items[order[index - 1]].collection == item.collection else 0
        )
        if (
            search.memory[search.collections[item.collection].sequence + 1 + position]
            != item.element
        ):
            place(timing.callback, item.collection, position, item.element)


@kernel
def evaluate(timing: Timing) -> None:
    """Put the earliest times to the evaluator, as a move that is left open."""
    search = timing.callback.search
    for index in range(len(timing.nodes)):
        node = timing.nodes[index]
        if node.decision != NONE:
            domain = search.variables[node.decision]
            value = min(
                max(node.earliest - timing.nodes[node.start].earliest, domain.low), domain.high
            )
            if value != search.memory[node.decision]:
                set_integer(timing.callback, node.decision, value)
    _write_lists(timing)
    measure(timing.callback)
    timing.work += 4 * search.journal_size


@kernel
def keep_times(timing: Timing) -> None:
    order = timing.by_time
    for index in range(len(order)):
        timing.nodes[index].kept = timing.nodes[index].earliest
    for index in range(1, len(order)):
        while index > 0 and timing.nodes[order[index]].kept < timing.nodes[order[index - 1]].kept:
            order[index], order[index - 1] = order[index - 1], order[index]
            index -= 1


@entry
def read_choices(timing: Timing) -> int:
    """Choose the alternatives that the evaluator's solution satisfies."""
    for index in range(len(timing.nodes)):
        node = timing.nodes[index]
        value = 0 if node.decision == NONE else timing.callback.search.memory[node.decision]
        node.earliest = value + timing.nodes[node.start].earliest * (node.start != index)
    for index in range(len(timing.disjunctions)):
        disjunction = timing.disjunctions[index]
        choose(timing, disjunction, nearest_alternative(timing, disjunction))
        disjunction.kept = disjunction.chosen
    keep_times(timing)
    end_move(timing.callback, True)
    return 0
