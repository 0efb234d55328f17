"""The records of the routing search. Offsets are into the `Fleet`'s vectors."""

from __future__ import annotations

from lsp2py_runtime.engines.local.jit.records import Float32, Int32, Record, Vector
from lsp2py_runtime.engines.local.specialists.common.state import EvaluatorCallback
from lsp2py_runtime.engines.local.state import RandomGenerator


class Route(Record):
    count: Int32
    # Routes of one kind are interchangeable.
    kind: Int32
    # Where its stops and legs begin.
    base: int
    # In `arcs`: its matrix, and that one's transpose.
    arcs_out: int
    arcs_in: int
    # In `element_costs`: each element's cost as the first, as the last, and anywhere.
    first: int
    last: int
    visits: int
    first_timeline: Int32
    end_timeline: Int32
    is_late: Int32
    # Its number in the general search.
    collection: Int32
    cost: float
    # The last scan for whose element it passes near.
    near_in: int
    # The last steps that changed it and that ruined it; its count and its cost before the former.
    changed_at: int
    ruined_at: int
    old_count: int
    old_cost: float


class TimelineRecord(Record):
    """See `structure/patterns/timelines.py`."""

    # In `steps`, or NONE.
    steps: int
    # In `windows`.
    windows: int
    # In `clocks`.
    clocks: int
    # The value at the stop that a scan has come to.
    cursor: float


class Window(Record):
    start: float
    stay: float
    floor: float
    limit: float
    last_limit: float


class RouteTimes(Record):
    """A timeline's value at an element, and the most that it could be with the route in time."""

    value: float
    latest: float


class Element(Record):
    # Its number in the model.
    label: int
    # Its route, or NONE; and the same before the step that last moved it.
    route: Int32
    old_route: Int32
    # The other half of its pair or NONE, and whether this half comes second.
    partner: Int32
    follows: Int32
    moved_at: int
    # What leaving it out costs. Infinite if it must be visited.
    absence_cost: float
    # In how many steps it has been missing.
    absences: int
    # So many more steps around it are guided by the callback.
    caution: int
    # What the elements to insert are sorted by.
    bulk: float
    remoteness: float
    sort_key: float


class Insertion(Record):
    price: float
    route: int
    gap: int
    # Where the partner goes, counted before either is inserted.
    second_gap: int


class Fleet(Record):
    """One thread's search."""

    # Shared by all threads.
    arcs: Vector[Float32]
    element_costs: Vector[float]
    steps: Vector[float]
    windows: Vector[Window]
    # For each element in turn, its weight of each kind; and its nearest elements, itself first.
    weights: Vector[float]
    load_kinds: int
    neighbours: Vector[Int32]
    neighbour_count: int
    has_pairs: int
    has_optional_visits: int

    routes: Vector[Route]
    timelines: Vector[TimelineRecord]
    clocks: Vector[RouteTimes]
    elements: Vector[Element]
    # `legs[i]` is the cost of the arc into `stops[i]`.
    stops: Vector[Int32]
    legs: Vector[Float32]
    # For each route in turn, what it can still take of each kind of load.
    rooms: Vector[float]
    # No route from here on is in use, and all of those are of one kind.
    reach: int
    used_routes: int
    most_routes: int
    cost: float
    # The elements that must be visited and are not.
    missing: Vector[Int32]
    missing_count: int

    step: int
    # The elements that this step is to insert, the routes that it changed, and their old contents.
    loose: Vector[Int32]
    loose_count: int
    changed: Vector[Int32]
    changed_count: int
    old_stops: Vector[Int32]
    old_legs: Vector[Float32]
    old_rooms: Vector[float]
    # The cheapest insertions found for one element. A costlier one than `bar` is of no use.
    insertions: Vector[Insertion]
    insertion_count: int
    wanted_insertions: int
    bar: float
    # For each kind of route, the last scan that tried an empty one.
    tried_kinds: Vector[int]
    scan: int

    # Each route's count, followed by its stops.
    best: Vector[Int32]
    best_cost: float
    improvements: int

    callback: EvaluatorCallback
    # Whether the callback is to judge steps, whether it is in step with us, and whether it must see
    # even those that our own cost rules out.
    needs_callback: int
    uses_callback: int
    has_other_costs: int
    pool: int
    best_score: Vector[float]
    start_score: Vector[float]
    trial_score: Vector[float]

    temperature: float
    rng: RandomGenerator
