"""Longest paths: narrowing each node's window along the active arcs."""

from __future__ import annotations

from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.scheduling.network_state import (
    ArcRecord,
    Timing,
)
from lsp2py_runtime.engines.local.state import NONE


@kernel
def lag_of(timing: Timing, arc: ArcRecord) -> int:
    """From the source's earliest time."""
    if arc.calendar == NONE:
        return arc.lag
    return arc.lag + timing.calendars[arc.calendar + timing.nodes[arc.source].earliest]


@kernel
def enqueue(timing: Timing, node: int) -> None:
    if not timing.nodes[node].is_queued:
        timing.nodes[node].is_queued = 1
        end = timing.queue_start + timing.queue_size
        timing.queue[end - len(timing.queue) * (end >= len(timing.queue))] = node
        timing.queue_size += 1


@kernel
def _dequeue(timing: Timing) -> int:
    node = timing.queue[timing.queue_start]
    timing.queue_start += 1 - len(timing.queue) * (timing.queue_start + 1 == len(timing.queue))
    timing.queue_size -= 1
    timing.nodes[node].is_queued = 0
    return node


@kernel
def _narrow(timing: Timing, index: int, earliest: int, latest: int) -> bool:
    """Gives False if no time is left, or no room on the trail."""
    node = timing.nodes[index]
    if earliest > latest or timing.trail_size == len(timing.trail):
        return False
    entry = timing.trail[timing.trail_size]
    entry.node, entry.earliest, entry.latest = index, node.earliest, node.latest
    timing.trail_size += 1
    node.earliest, node.latest = earliest, latest
    enqueue(timing, index)
    return True


@kernel
def restore_windows(timing: Timing, trail_size: int) -> None:
    while timing.queue_size > 0:
        _dequeue(timing)
    for place in range(timing.trail_size - 1, trail_size - 1, -1):
        entry = timing.trail[place]
        timing.nodes[entry.node].earliest = entry.earliest
        timing.nodes[entry.node].latest = entry.latest
    timing.trail_size = trail_size


@kernel
def _delay_target(timing: Timing, arc: ArcRecord, root: int) -> bool:
    earliest, target = (
        timing.nodes[arc.source].earliest + lag_of(timing, arc),
        timing.nodes[arc.target],
    )
    if earliest <= target.earliest:
        return True
    return arc.target != root and _narrow(timing, arc.target, earliest, target.latest)


@kernel
def _advance_source(timing: Timing, arc: ArcRecord) -> bool:
    latest, source = timing.nodes[arc.target].latest - arc.lag, timing.nodes[arc.source]
    return latest >= source.latest or _narrow(timing, arc.source, source.earliest, latest)


@kernel
def push_forward(timing: Timing, root: int) -> bool:
    """From the queued nodes. A delay that comes back to `root` has found a positive cycle."""
    while timing.queue_size > 0:
        node, arcs = _dequeue(timing), timing.arcs_out
        timing.work += arcs.first[node + 1] - arcs.first[node]
        for place in range(arcs.first[node], arcs.first[node + 1]):
            arc = timing.arcs[arcs.items[place]]
            if arc.is_active and not _delay_target(timing, arc, root):
                return False
    return True


@kernel
def pull_backward(timing: Timing) -> bool:
    while timing.queue_size > 0:
        node, arcs = _dequeue(timing), timing.arcs_in
        timing.work += arcs.first[node + 1] - arcs.first[node]
        for place in range(arcs.first[node], arcs.first[node + 1]):
            arc = timing.arcs[arcs.items[place]]
            if arc.is_active and not _advance_source(timing, arc):
                return False
    return True


@kernel
def add_arc(timing: Timing, arc: ArcRecord) -> bool:
    arc.is_active = 1
    if not (_delay_target(timing, arc, arc.source) and push_forward(timing, arc.source)):
        return False
    return _advance_source(timing, arc) and pull_backward(timing)


@kernel
def reset_windows(timing: Timing, makespan: int) -> bool:
    """From the bounds alone. The kept times are nearly a topological order."""
    restore_windows(timing, timing.trail_size)
    timing.trail_size, count = 0, len(timing.nodes)
    for place in range(count):
        node = timing.nodes[timing.by_time[place]]
        node.earliest, node.latest = node.low, min(node.high, makespan - node.tail)
        enqueue(timing, timing.by_time[place])
    if not push_forward(timing, NONE):
        return False
    for place in range(count):
        enqueue(timing, timing.by_time[count - 1 - place])
    is_possible = pull_backward(timing)
    timing.trail_size = 0
    return is_possible
