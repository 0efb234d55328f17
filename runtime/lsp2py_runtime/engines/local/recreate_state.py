"""The tables of ruin and recreate. They only rank insertions: the evaluator prices every step.

A *gap* is a place for an element in a list. Gap `g` lies before position `g`.
"""

from __future__ import annotations

from enum import IntEnum

from lsp2py_runtime.engines.local.jit.records import Float32, Int32, Record, Vector


class Care(IntEnum):
    """How many insertions of each element are tried on the evaluator."""

    NONE = 0
    FEW = 1
    MANY = 2


class Fleet(Record):
    """The collections among which an element may move: a family, or like open families."""

    first_family: int
    end_family: int
    first_route: int
    end_route: int
    size: int
    is_closed: int
    # Whether several of its collections may hold one element.
    is_shared: int
    # A permutation has no value while an element is out, so no insertion can be tried.
    is_permutation: int
    has_bans: int
    # Whether its arc costs are part of the last cost, and not just a hint; and a typical short one.
    is_priced: int
    short_arc: float
    # Offset in `partners`, or NONE.
    partners: int
    # Offset in `sort_keys` of some orders in which to put elements back.
    first_order: int
    order_count: int
    # A step draws the first fleet whose share, with those before it, is over a random fraction.
    cumulative_share: float


class Route(Record):
    """What is known of a collection. It has the collection's index."""

    # Offsets in `Search.route_costs`, or NONE: its arcs, their transpose, and its ends' costs.
    arcs_out: int
    arcs_in: int
    end_costs: int
    # That of its family.
    columns: int
    # In `limits`: first its loads, then its timelines.
    first_load: Int32
    first_timeline: Int32
    end_timeline: Int32
    # Offset in `ties` of so many rows, each with a decision or NONE for each element.
    tie_count: Int32
    first_tie: int
    # An earlier cost that counts the collection if it is used, or NONE; and by how much.
    opening_goal: int
    opening_cost: float
    # Offset in `legs`, which has one for each gap; and the number of elements there.
    first_leg: int
    count: int
    # The move in which `legs`, loads and clocks were computed. Any later edit outdates them.
    surveyed_in: int
    # An element that is over the limit of a timeline, or NONE.
    late_element: int
    # Whether its departure and the cells of its positions have yet to follow an edit.
    is_edited: int
    # The last scan for an element that has a near one here.
    near_in: int


class RouteLimit(Record):
    """A load or a timeline along one collection."""

    # The constraint that states it, or else the goal that counts its excess, and by how much.
    constraint: int
    goal: int
    coefficient: float
    # What a unit of excess costs in this step, in units of arcs.
    rate: float
    # A load: the offset of its weights in `numbers`, its capacity, and what is left of that.
    # With NONE for weights, each element weighs what its first tied decision says.
    weights: int
    capacity: float
    room: float
    # A timeline: offsets in `windows` and `clocks`, and in `numbers` those of its steps and of
    # their transpose, or NONE.
    windows: int
    clocks: int
    steps: int
    steps_in: int
    # The decision that says when it begins, or NONE; and whether its duration is limited.
    departure: int
    has_span: int
    # Whether no step is negative.
    is_rising: int
    # Its value, as a scan walks along the route.
    cursor: float


class Window(Record):
    """A timeline at one element; see `structure/patterns/timelines.py`."""

    start: float
    stay: float
    floor: float
    limit: float
    last_limit: float
    # If the element comes first, the time from the departure; if last, the most since then.
    lead: float
    span: float


class Clock(Record):
    """A timeline at one gap."""

    # The value at the element before it, the most that the one after it may have, and the step
    # from the one to the other.
    value: float
    latest: float
    step: float
    # Up to the gap: the time from the departure without waiting, and the latest departure.
    elapsed: float
    leave_by: float
    # From the gap on, less the longest span: the time without waiting, and the earliest end.
    remaining: float
    earliest_end: float


class Leg(Record):
    """The element after a gap or NONE, its column among the arcs, and the cost across the gap."""

    stop: Int32
    column: Int32
    cost: Float32


class Partner(Record):
    """The element that must share a list with this one, or NONE; and whether it comes earlier."""

    element: Int32
    is_earlier: Int32


class Loose(Record):
    """An element that the step is to put back, and the collection that it came from or NONE."""

    element: int
    home: int
    # What its first tied decision was; in several collections, their sum.
    amount: float
    sort_key: float


class Insertion(Record):
    route: int
    gap: int
    # Where the partner goes, counted before the element is in.
    second_gap: int
    # In units of arcs: the detour alone, and with the estimated penalties.
    detour: float
    price: float


class Yield(Record):
    """What steps with one fleet and one kind of care have recently won, and the work they took."""

    gain: float
    work: float
    # The work that it has had, weighed against its share. The lowest goes next.
    charge: float


class Recreation(Record):
    """One thread's ruin and recreate."""

    # Shared by all threads, and never written.
    fleets: Vector[Fleet]
    windows: Vector[Window]
    numbers: Vector[float]
    sort_keys: Vector[float]
    partners: Vector[Partner]
    ties: Vector[Int32]

    routes: Vector[Route]
    limits: Vector[RouteLimit]
    legs: Vector[Leg]
    clocks: Vector[Clock]
    yields: Vector[Yield]
    # For each fleet, how often trials have lately overruled the estimates; and how often an
    # insertion has lowered the cost of the arcs, by a prize or by a shortcut.
    doubts: Vector[float]
    savings: Vector[float]

    # Steps get this much work for each unit that other moves get. What they have in hand.
    share: float
    credit: float
    # A step counts as the moves that its work would pay for. Those of the last one still to count.
    work_per_move: float
    moves_per_step: float
    uncounted_moves: int
    # Through a round, the temperature falls from one of these to the other, in short arcs.
    # Where arcs are not priced, it is the share of worsening steps that are kept that falls.
    first_heat: float
    last_heat: float
    first_uphill_rate: float
    last_uphill_rate: float
    temperature: float
    # A short arc of the largest priced fleet, or 0.
    priced_arc: float

    # How far the steps have come along `Family.sweep`.
    swept: int

    # The list that steps are emptying for good, or NONE. How long each element has waited there.
    closing_route: int
    waits: Vector[int]
    # By the loads, the collections in use cost at least this. It is a fit, and proves nothing.
    least_opening_cost: float

    # The step under way. It looks at the collections in use, and a few others.
    fleet: int
    size: int
    care: int
    work: float
    open_routes: Vector[Int32]
    open_count: int
    loose: Vector[Loose]
    loose_count: int
    # What a unit of arcs weighs, and whether that is its true price.
    arc_rate: float
    is_priced: int
    # How far the step has changed their sum, and the number of collections in use.
    arc_change: float
    use_change: int
    # The penalties that its insertions are thought to add, less all those that its ruin may remove.
    penalty_change: float
    # Once arcs and penalties have risen by more than this, it is given up.
    budget: float
    # Whether a collection may take a part of an amount, and what that is thought to cost later.
    may_split: int
    split_cost: float

    # The scan under way: its number, its cheapest insertions, and how many it wants.
    scan: int
    amount: float
    candidates: Vector[Int32]
    insertions: Vector[Insertion]
    insertion_count: int
    most_insertions: int
    most_in_a_route: int
    # The price that an insertion must beat, and one that is too low to look further for.
    bar: float
    good_price: float
    # For each gap of a list, the least price for a partner in that gap or a later one.
    partner_prices: Vector[float]
    # For each constraint in `Search.repriced`, its violation at the savepoint.
    saved_violations: Vector[float]
