"""The tables that kernels work on.

Every value that a move can change is a 64-bit word of `Search.memory`, written through a journal,
so undoing a move is replaying that journal backwards. Word `c` is the value of cell `c`: an
integer, the bits of a double, UNDEFINED, or the offset of a sequence. At that offset stands the
sequence's length, followed by its elements. The word before it is the offset of a table that
gives each element's position, or 0 if there is none. The word before that table is its length.

Decision `d` of the problem is cell `d`.
"""

from __future__ import annotations

from enum import IntEnum

from lsp2py_runtime.engines.local.jit.records import Float32, Int32, Record, Vector
from lsp2py_runtime.engines.local.move_state import Cardinalities, OwnerCosts
from lsp2py_runtime.engines.local.recreate_state import Recreation

# As an integer this is -2**63, and as a double -0.0. Neither is a value of any expression.
UNDEFINED = -(2**63)
NONE = -1


class CellKind(IntEnum):
    # Set by moves: a decision, a constant, or a fact about a collection such as its count.
    SOURCE = 0
    # Kept up to date from differences. A wide sum is one that may overflow.
    INT_SUM = 1
    WIDE_SUM = 2
    DOUBLE_SUM = 3
    # An array of other cells' values. Edges copy those in.
    MIRROR = 4
    # Computed by a compiled template.
    NUMBER_TEMPLATE = 5
    SEQUENCE_TEMPLATE = 6
    # A long `min` or `max`, which remembers how many operands have its value.
    EXTREME = 7


class SumWord(IntEnum):
    """The words of memory that a sum keeps, from its `state` on."""

    TOTAL = 0
    UNDEFINED_ADDENDS = 1
    # For doubles, the rounding error of TOTAL. For a wide sum, TOTAL as a double.
    CHECK = 2
    PLUS_INFINITIES = 3
    MINUS_INFINITIES = 4
    # Doubles: a bound on what CHECK has lost to rounding, and the constant addend.
    LOST = 5
    CONSTANT = 6


class ExtremeWord(IntEnum):
    """The words of a `min` or a `max`, from its `state` on. Its operands follow them."""

    # The least key, and how many operands have it. With none, it must be looked for.
    KEY = 0
    HOLDERS = 1
    IS_MAXIMUM = 2
    OPERAND_COUNT = 3


class OperandWord(IntEnum):
    """An operand of a `min` or a `max`: a cell, or one of two constants as a boolean cell says."""

    CELL = 0
    # UNDEFINED if the cell itself is the operand.
    IF_TRUE = 1
    IF_FALSE = 2


class ArenaWord(IntEnum):
    """A sequence template writes into three arenas in turn, so that undoing needs no copy."""

    CURRENT = 0
    # Once a move has recomputed it: the arenas from before that move, and before the savepoint.
    BEFORE_MOVE = 1
    BEFORE_SAVEPOINT = 2
    LAST_STAGE = 3


class ChangeWord(IntEnum):
    """What the last move to change a sequence left of it, for the loops that resume along it.

    These words bypass the journal: edits that were taken back only make them too cautious.
    """

    MOVE = 0
    # So many of its first elements, and of its last, are as they were before that move.
    HEAD = 1
    TAIL = 2


class ValueCell(Record):
    kind: Int32
    is_double: Int32
    # Higher than the level of every input.
    level: Int32
    first_edge: Int32
    # From here on its edges lead only to costs, or to constraints on external functions.
    first_late_edge: Int32
    end_edge: Int32
    first_input: Int32
    end_input: Int32
    # The collection that this source tells about, or NONE; and the element, or NONE.
    collection: Int32
    element: Int32
    # A source's first value, a mirror's offset, or where the words of a sum or an arena start.
    state: int
    # The addresses of a template and of its arguments.
    function: int
    arguments: int


class EdgeKind(IntEnum):
    WAKE = 0
    ADD = 1
    COPY = 2
    # The target is a constraint, not a cell.
    PRICE = 3
    # The target is a `min` or a `max`, and `operand` the offset of this one's words.
    COMPARE = 4
    # The target only asks whether the source equals `operand`.
    WAKE_AT = 5


class Edge(Record):
    """What a change of one cell does to another."""

    kind: Int32
    target: Int32
    # ADD: the coefficient, in the type of the sum. COPY: the word to copy into.
    operand: int


class Input(Record):
    """The reverse of an edge, for aiming moves."""

    cell: int
    coefficient: float


class CellConstraint(Record):
    """A cell must be defined and lie from `low` to `high`, which are in the cell's type."""

    cell: Int32
    is_double: Int32
    low: int
    high: int
    # The limit as the model states it, if `low` or `high` adds a tolerance to it; or nan.
    level: float
    # The collection that it depends on, if it depends on no other decision; or NONE.
    collection: int
    # Its place among the violated ones, or NONE.
    slot: Int32
    # `unit` is the mean of the first `samples` changes in its violation; see `scales.py`.
    samples: Int32
    unit: float
    # Grows while it is violated.
    weight: float
    # The last move that touched it, and its violation before that move.
    last_move: int
    violation_before: float


class Goal(Record):
    """A cost of the problem."""

    cell: Int32
    is_double: Int32
    # Its value before the move, and in the best solution.
    current: int
    best: int
    # A cell of doubles that is annealed with it while it is in focus, or NONE; and its value.
    guide_cell: int
    guide: int
    # What the holders of its plateaus weighed before the move.
    holding: float
    # Whether a round keeps this whole number at its best less a margin. Lower is then no better.
    is_capped: int
    margin: int
    # It is never lower than this.
    lowest: float
    # What one unit of it weighs in this round. The cost in focus weighs 1.
    weight: float
    # The mean size of the changes that moves propose, and this epoch's tally for it.
    scale: float
    change_total: float
    changes: int
    # Of recent changes: the median, that at the last feasible solution, and the smallest.
    median: float
    feasible_median: float
    smallest_change: float


class Plateau(Record):
    """A `max` in the first cost, which falls only when its last holder does."""

    # The word that counts its holders, and what their root weighs in the annealed cost.
    holders: int
    weight: float


class NumberDomain(Record):
    """The domain of a numeric decision, in its type."""

    low: int
    high: int
    # Its one-hot group or NONE, and its place there.
    group: Int32
    place: Int32


class Group(Record):
    """Booleans of which exactly one is set, or at most one."""

    first_member: Int32
    size: Int32
    is_optional: int
    # The word that holds the place of the member that is set, or NONE.
    chosen: int


class Family(Record):
    """Collections that share out one domain. A hidden pool holds the elements that none has."""

    size: Int32
    first_member: Int32
    member_count: Int32
    pool: Int32
    # Whether the pool must stay empty, as under `partition`.
    is_closed: Int32
    # The families with the same kind and size, this one among them.
    first_peer: Int32
    peer_count: Int32
    # Each element has this many nearest others in `Search.neighbours`, from `first_neighbour`.
    neighbour_count: Int32
    first_neighbour: int
    # There too, if it has neighbours: its elements with near ones together, and each one's place
    # in that order. The place is its column in a matrix of arcs, which keeps rows in the cache.
    sweep: int
    columns: int
    # How often a move joins an element to one of them.
    neighbour_share: float
    # Offsets in memory: each element's collection, and its position there.
    owners: int
    positions: int
    # Offset in `Search.watchers`, or NONE: for each element, the cell of `find`.
    owner_cells: int
    # Where its memory ends, if the members share that out as `compile/rooms.py` says; or NONE.
    end_of_rooms: int
    # Of its arc costs: whether they are the same both ways, and how far a price may be off.
    # That is without limit if the costs are only hints, or differ among its lists.
    is_symmetric: int
    price_error: float


class Collection(Record):
    family: Int32
    is_ordered: Int32
    # The decision, and the cell of its count. Either may be NONE.
    cell: Int32
    count_cell: Int32
    first_weighting: Int32
    end_weighting: Int32
    # Its offset in memory, and the most elements that fit there.
    sequence: int
    room: int
    # Offsets in `Search.watchers`, or NONE: the cells of `contains` and `indexOf` for each
    # element, and of `c[i]` for the first `watched_items` positions.
    member_cells: int
    position_cells: int
    item_cells: int
    watched_items: int
    # Offsets in `Search.route_costs`, or NONE: a matrix of arcs; and for each element its cost as
    # the first, followed by the same for the last.
    arc_costs: int
    end_costs: int
    # Offset in memory of its `ChangeWord`s, or NONE.
    changes: int
    # Offset in `Search.bans`, or NONE: for each element, whether a constraint keeps it out.
    bans: int


class Weighting(Record):
    """A sum over a collection. `Search.weights` has each element's weight, from `first_weight`."""

    cell: int
    first_weight: int
    # A constraint on this very sum, if it is one of integers; or NONE.
    constraint: int


class Arm(Record):
    """An arm of the bandit: one way to make a move. Accepted ones are drawn more often."""

    neighbourhood: int
    # Whether a second, random neighbourhood follows; and the most repairs after that.
    is_doubled: Int32
    repairs: Int32
    # Whether its steps come in all sizes, so that its acceptance says nothing of the temperature.
    is_continuous: int
    prior: float
    draws: float
    accepted: float
    work: float


class Change(Record):
    word: int
    old: int


class Outcomes(Record):
    """Of recent moves that raised the violation by about the same amount."""

    evaluated: float
    accepted: float


class Deferral(Record):
    """Changes that late edges have yet to pass on, since the constraints may refuse the move."""

    is_on: int
    # Whether some constraints come before late edges, and whether some come after.
    is_useful: int
    has_late_constraints: int
    # Each such cell once, with the value that its late edges last saw.
    changes: Vector[Change]
    count: int
    is_listed: Vector[Int32]
    # By the rise in violation, in half units. The first is for moves with no rise.
    outcomes: Vector[Outcomes]


class TargetKind(IntEnum):
    NO_TARGET = 0
    # The first cost is the largest of some cells. Each must be below the best cost.
    MAXIMUM = 1
    # It counts the cells that are above 0. One more than in the best solution must be 0.
    COUNT = 2


class Target(Record):
    """Constraints that ask for a better first cost. They show the way across its plateaus."""

    kind: int
    # They are the last constraints, from this index on. They bind only while `is_set`.
    first: int
    is_set: int


class Annealing(Record):
    """The state of the annealing. Python sets the round; the kernels do the rest."""

    round_start: int
    round_length: float
    # Whether it anneals the violation alone.
    ignores_costs: int
    # The index of the cost being annealed.
    focus: int
    # In this round, a typical change of a later cost weighs this many temperatures.
    guidance: float
    # Where in the round the temperature begins to fall toward zero, from 0 to 1.
    quench_start: float
    # The share of moves that worsen the cost and are kept falls from one to the other.
    first_uphill_rate: float
    last_uphill_rate: float
    # The first temperature is at least this share of the median change. That floor falls quickly.
    melting_share: float
    # How fast penalties change in an epoch, and in what share of epochs they should hold.
    pressure: float
    feasible_share: float
    # Through a round, the odds of that share rise by this factor. What they are now.
    hardening: float
    feasible_odds: float
    # If above 0, a penalty that has grown by this factor starts again.
    penalty_cycle: float
    # How fast a violated constraint's own weight grows.
    weight_growth: float
    next_to_decay: int
    # So many more moves are accepted whatever they cost.
    random_walk_moves: int
    epoch_length: int
    epoch_end: int
    # The temperature that holds the acceptance rate, and the one in use.
    steady_temperature: float
    temperature: float
    # What a unit of violation costs.
    penalty: float
    counted_moves: int
    # Of those, the ones that were turned down and broke a constraint.
    barred_moves: int
    # The moves that worsened the cost and were kept, each by its rise in temperatures.
    uphill_moves: float
    # Whether a cost has run away outside the constraints, which are therefore never broken again.
    is_strict: int


class RandomGenerator(Record):
    state: int
    # Quantiles of the exponential distribution.
    thresholds: Vector[float]


class Search(Record):
    """One thread's search."""

    # Shared by all threads, and never written.
    cells: Vector[ValueCell]
    edges: Vector[Edge]
    inputs: Vector[Input]
    variables: Vector[NumberDomain]
    groups: Vector[Group]
    group_members: Vector[Int32]
    families: Vector[Family]
    weightings: Vector[Weighting]
    weights: Vector[int]
    watchers: Vector[Int32]
    neighbours: Vector[Int32]
    bans: Vector[Int32]
    route_costs: Vector[Float32]
    # The part of the last cost that `route_costs` leaves out, and a bound on it.
    rest_cell: int
    lowest_rest: float
    # What moves draw from: decisions that can change, and the collections that are decisions.
    integers: Vector[Int32]
    floats: Vector[Int32]
    decided_collections: Vector[Int32]
    # The arena of templates that give a number.
    scratch: int

    collections: Vector[Collection]
    memory: Vector[int]
    journal: Vector[Change]
    journal_size: int
    # Counts the moves kept or undone, so that a stamp tells whether something is in this move.
    move: int
    # A move's start and each of its savepoints begin a stage. The present one; the move's first.
    stage: int
    first_stage: int
    # The sizes of `journal` and `repriced` at the last savepoint.
    saved_journal_size: int
    saved_repriced_count: int
    spare_items: Vector[int]

    # The cells to recompute: a linked list for each level, and a bit for each level in use.
    next_waiting: Vector[Int32]
    first_waiting: Vector[Int32]
    waiting_levels: Vector[int]
    lowest_waiting: int
    waiting_count: int

    constraints: Vector[CellConstraint]
    goals: Vector[Goal]
    plateaus: Vector[Plateau]
    # For each goal, the sizes of the first changes in its tally.
    change_samples: Vector[float]
    violated: Vector[Int32]
    violated_count: int
    # The constraints whose violation this move changed.
    repriced: Vector[Int32]
    repriced_count: int
    # The most that a move could win outside the route costs: whatever it edits, and besides
    # by editing each collection.
    possible_gain: float
    collection_gains: Vector[float]
    # An edit is refused if its price is over the limit. The price of the last one that was.
    price_limit: float
    was_refused: int
    refused_price: float
    # The place that the last change of a one-hot group left.
    vacated_place: int
    # For each element of the largest domain, the last move that gave it to another collection.
    last_handed_over: Vector[int]

    # The decisions' words of the best solution, at their offsets in memory.
    best: Vector[int]
    best_violated_count: int
    improvements: int
    # The last move to change each decision, and those changed since `best` was written.
    last_changed: Vector[int]
    unsaved: Vector[Int32]
    unsaved_count: int
    saved_at: int

    arms: Vector[Arm]
    roulette: Vector[Int32]
    next_deal: int
    annealing: Annealing
    recreation: Recreation
    target: Target
    deferral: Deferral
    cardinalities: Cardinalities
    owner_costs: OwnerCosts
    rng: RandomGenerator
    iterations: int
    must_stop: int
