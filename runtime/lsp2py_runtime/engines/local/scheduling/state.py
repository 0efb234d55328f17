"""The records of the search on schedules. Those of a temporal network are in `network_state.py`."""

from __future__ import annotations

from enum import IntEnum

from lsp2py_runtime.engines.local.jit.records import Int32, Record, Vector
from lsp2py_runtime.engines.local.scheduling.network_state import Timing
from lsp2py_runtime.engines.local.specialists.common.scheduling.state import ScheduleInstance
from lsp2py_runtime.engines.local.specialists.common.state import EvaluatorCallback
from lsp2py_runtime.engines.local.state import RandomGenerator


class Operator(IntEnum):
    EDIT = 0
    CROSSOVER = 1
    RECREATE = 2


class Segment(Record):
    """A stretch of time, up to the next one's, over which the resources' use does not change."""

    time: int
    room: int
    next: int
    # The segment that it was split from, and a task that ends where it begins or NONE.
    parent: Int32
    ender: Int32


class Profile(Record):
    """Amounts are packed in words, each under a guard bit that a subtraction borrows if it must.

    So one subtraction tests all the resources of a word. Words after the first are held apart.
    """

    guards: int
    further_guards: Vector[int]
    # By mode, and by segment.
    further_needs: Vector[int]
    further_room: Vector[int]
    segments: Vector[Segment]
    segment_count: int
    # The times from which the room of an empty schedule changes, and all its words from each.
    calendar_times: Vector[int]
    calendar_room: Vector[int]
    # The segments in which the last task booked starts and ends; or earlier ones.
    beginning: int
    ending: int


class StretchRecord(Record):
    most: int
    # The limit of the start plus the stretch.
    latest: int
    # Where the entry for the mode's earliest start is in `ActivityLists.calendars`, or NONE.
    calendar: int


class Placement(Record):
    start: int
    end: int
    # It never falls along a precedence, and is the end if that allows.
    key: int
    # A segment of the profile that begins no later than the end.
    ending: Int32
    # The task that it waits for last, or NONE; and whether that is for a machine or a resource.
    cause: Int32
    is_queued: Int32


class Attempt(Record):
    """What time lags ask of a task, and what is needed to take its placement back."""

    # The least start, and the least start plus stretch.
    floor: int
    stretched_floor: int
    # By how much it last missed a lag, and how often in a row by just so much.
    miss: int
    repeats: Int32
    position: Int32
    beginning: Int32
    segment_count: Int32


class MachineState(Record):
    free_at: int
    # Of its last task.
    setups: int
    element: Int32
    task: Int32


class Candidate(Record):
    """An activity list, with the times that follow from it."""

    order: Vector[Int32]
    # By task. A task does not start before its hold.
    modes: Vector[Int32]
    holds: Vector[int]
    placements: Vector[Placement]
    # The one that ends last.
    last_task: int
    makespan: int
    # By how much it breaks deadlines, time lags, ties and budgets.
    excess: int
    # How many placements it took.
    effort: int


class Export(Record):
    """A decision that the evaluator reads, and its value in some mode."""

    decision: int
    value: int
    is_time: Int32
    is_stretched: Int32
    highest: int


class Holder(Record):
    """A list or a set that the evaluator reads, and the element that it holds in some mode."""

    collection: int
    element: int


class Tie(Record):
    """A choice that several tasks share, and its option in some mode."""

    choice: Int32
    option: Int32


class Agreement(Record):
    option: int
    # The option holds if this is the present mark.
    mark: int


class ActivityLists(Record):
    instance: ScheduleInstance
    profile: Profile
    callback: EvaluatorCallback
    rng: RandomGenerator
    stretches: Vector[StretchRecord]
    # A stretch; or, negated, how long the task must wait until it may start.
    calendars: Vector[int]
    # By mode: where its ties begin. By shared choice: what the tasks have agreed on.
    first_ties: Vector[Int32]
    ties: Vector[Tie]
    agreements: Vector[Agreement]
    has_resources: int
    has_time_lags: int
    # Whether a task goes last on its machines. Otherwise they count as resources.
    has_queues: int
    is_justified: int
    # The least of the tails that there are.
    least_tail: int
    typical_duration: int

    # The first cost is the makespan times this scale, plus this constant; unless the scale is 0.
    makespan_scale: int
    makespan_constant: int
    needs_evaluator: int
    reads_orders: int
    # The tasks that the evaluator reads. By mode: where its rows begin.
    watched: Vector[Int32]
    first_exports: Vector[Int32]
    exports: Vector[Export]
    first_holders: Vector[Int32]
    holders: Vector[Holder]
    counts: Vector[int]

    # The tasks with more than one mode.
    flexible: Vector[Int32]
    # By task: its bundle. The share of edits that keep bundles whole, and whether this one does.
    bundles: Vector[Int32]
    bundle_share: float
    is_bundled: int
    hold_share: float
    # Above 0 while the makespan is annealed.
    block_share: float
    edits: int

    kept: Candidate
    trial: Candidate
    best: Candidate
    best_score: Vector[float]
    improvements: int

    machines: Vector[MachineState]
    # By seat: its machine before the task was placed.
    saved_machines: Vector[MachineState]
    attempts: Vector[Attempt]
    keys: Vector[int]
    spare: Vector[Int32]
    marks: Vector[int]
    machine_marks: Vector[int]
    mark: int
    work: int


class Population(Record):
    # By task: the longest path from its start.
    urgencies: Vector[int]
    # The members, one after the other. Their starts only tell how much they differ.
    orders: Vector[Int32]
    modes: Vector[Int32]
    starts: Vector[Int32]
    child_starts: Vector[Int32]
    time_shift: int
    # The first cost, or more than any if something is broken.
    costs: Vector[float]
    size: int
    wanted_size: int
    worst: int
    # The distance between unrelated members, and the share of it that members must keep.
    usual_distance: float
    spacing: float


class Chain(Record):
    """A sequence of steps by one operator. It has only the records that the operator needs."""

    operator: int
    lists: ActivityLists
    population: Population
    timing: Timing
    rng: RandomGenerator
    # Two scores: the violation, and then the costs.
    kept: Vector[float]
    trial: Vector[float]
    # The level of the score that is annealed. Those before it may not get worse.
    focus: int
    uphill_rate: float
    temperature: float
    steps: int
