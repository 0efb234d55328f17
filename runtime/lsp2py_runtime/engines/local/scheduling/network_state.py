"""The records of the search on a temporal network."""

from __future__ import annotations

from lsp2py_runtime.engines.local.jit.records import Int32, Record, Vector
from lsp2py_runtime.engines.local.specialists.common.state import EvaluatorCallback
from lsp2py_runtime.engines.local.state import RandomGenerator


class NodeRecord(Record):
    low: int
    high: int
    # The makespan is at least its time plus this.
    tail: int
    # The window that the active arcs leave it, and its time in the kept solution.
    earliest: int
    latest: int
    kept: int
    # Its decision or NONE, which is its time less that of `start`.
    decision: Int32
    start: Int32
    # The nodes that fixed arcs join, such as a job's, share a component.
    component: Int32
    is_queued: Int32
    last_ruin: int


class ArcRecord(Record):
    source: Int32
    target: Int32
    is_active: Int32
    # Its offset in `calendars`, or NONE. The entry for the source's time is added to the lag.
    calendar: Int32
    lag: int


class Incidence(Record):
    """For each node, from `first[node]` on, some arcs or disjunctions."""

    first: Vector[Int32]
    items: Vector[Int32]


class DisjunctionRecord(Record):
    # Alternative a has the arcs from `first_arcs[a]` up to `first_arcs[a + 1]`.
    first_alternative: Int32
    end_alternative: Int32
    # The active alternative or NONE, and the one in the kept solution.
    chosen: Int32
    kept: Int32
    last_ruin: int


class Branch(Record):
    disjunction: int
    # A bit for each alternative that has been tried.
    tried: int
    trail_size: int


class TrailEntry(Record):
    node: int
    earliest: int
    latest: int


class OrderedItem(Record):
    """An element of a list that follows from the times."""

    collection: Int32
    element: Int32
    start: Int32
    end: Int32
    start_offset: int
    end_offset: int


class Timing(Record):
    callback: EvaluatorCallback
    rng: RandomGenerator
    nodes: Vector[NodeRecord]
    arcs: Vector[ArcRecord]
    calendars: Vector[int]
    first_arcs: Vector[Int32]
    disjunctions: Vector[DisjunctionRecord]
    arcs_out: Incidence
    arcs_in: Incidence
    disjunctions_at: Incidence
    component_count: int
    has_makespan: int
    # List after list, each in its present order.
    items: Vector[OrderedItem]
    item_order: Vector[Int32]
    # The nodes by their kept times.
    by_time: Vector[Int32]

    # A ring of the nodes whose window has narrowed.
    queue: Vector[Int32]
    queue_start: int
    queue_size: int
    trail: Vector[TrailEntry]
    trail_size: int
    branches: Vector[Branch]
    open: Vector[Int32]
    open_count: int
    ruined: Vector[Int32]
    ruined_count: int
    ruins: int

    # How this step ranks alternatives: by slack or by delay, and with how much noise.
    prefers_slack: int
    noise: float
    # While building a first solution, the component that should give way; otherwise NONE.
    yielding: int
    # Whether this step's times are with the evaluator.
    is_evaluated: int
    # Arcs and disjunctions read, as a measure of effort.
    work: int
