"""The local engine's tuning constants."""

# --- Moves

# How often a move starts from a violated constraint, if there is one.
AIMED_SHARE = 0.25
# How many nearest others each element of a list has, and how often a move joins it to one.
NEIGHBOURS = 16
NEIGHBOUR_SHARE = 0.96
# That share is cut to this much of it, unless a sum of arcs asks for near elements together.
HINTED_NEIGHBOUR_SHARE = 0.6
# How often an element goes to a collection drawn at random, which may be an empty one.
ANY_COLLECTION_SHARE = 0.04
ANY_COLLECTION_SHARE_WITHOUT_NEIGHBOURS = 0.3
# The chance that a moved segment grows by one more element.
SEGMENT_GROWTH = 0.45
# A float's step is its range times 10 to the power of minus at most this.
STEP_DECADES = 9.0
# An unbounded float steps as if its range were this times its size.
UNBOUNDED_RANGE = 100.0
MOST_REPAIRS = 8
# A repair looks at no more than this many addends of a sum.
MOST_SCANNED_ADDENDS = 400
MOST_SECANT_STEPS = 8
# Passes, floats tried and Newton steps, in projecting onto a constraint's stated limit.
MOST_PROJECTION_STEPS = 4
MOST_ELEMENT_DRAWS = 5
GAP_DRAWS = 4
# With more violated constraints than this, every edit of a list is priced in full.
MOST_VIOLATED_WHEN_PRICING = 48

# --- Ruin and recreate

# Its share of the work: for lists whose arcs are priced, for those with hints, and for the rest.
PRICED_REBUILD_SHARE = 0.9
HINTED_REBUILD_SHARE = 0.7
BLIND_REBUILD_SHARE = 0.2
# With hints, where elements are optional: arcs say nothing of which to take.
SELECTIVE_REBUILD_SHARE = 0.4
# Through a round, the temperature falls between these, in short arcs. Without priced arcs, the
# share of worsening steps that are kept falls between those.
FIRST_HEAT = 2.0
LAST_HEAT = 0.04
FIRST_REBUILD_UPHILL_RATE = 0.3
LAST_REBUILD_UPHILL_RATE = 0.01
# Where it does most of the work, penalties hold in this share of the first epochs, and the odds of
# that rise by this factor through the round.
FIRST_FEASIBLE_SHARE = 0.2
HARDENING = 1000.0
# In a round for fewer routes: what one fewer is worth in short arcs, the last temperature, and how
# fast and how far penalties rise before they start again.
CLOSING_REWARD = 1e9
LAST_CLOSING_HEAT = 0.3
CLOSING_PENALTY_AGILITY = 40.0
CLOSING_PENALTY_CYCLE = 10_000.0
# A round that keeps their number returns to the best solution if so many typical changes, as a
# penalty, do not bring it back within its limits.
HOPELESS_PENALTY = 100_000.0
# A step takes out about so many elements. With about so few lists, one may give several strings.
MEAN_REMOVED = 10.0
ROUTES_FOR_REPEATED_STRINGS = 2.0
# How often it first empties a collection, exchanges two whole ones, or exchanges two tails; and
# how often it starts an empty one whatever that costs.
EMPTYING_SHARE = 0.025
WHOLE_EXCHANGE_SHARE = 0.03
TAIL_EXCHANGE_SHARE = 0.08
NEW_ROUTE_SHARE = 0.02
DRAWS_FOR_A_LATE_ELEMENT = 6
# If the list drawn for an exchange of tails is empty, how often it is taken; and how many near
# elements are drawn otherwise.
SPLIT_SHARE = 0.2
DRAWS_FOR_A_CROSSING = 8
# How often a step starts from the next element of the sweep, and not from the last one again.
SWEEP_PACE = 0.4
# How often a ruin keeps to strings that are passed at one time, give or take so many stops.
CONCURRENT_RUIN_SHARE = 0.7
CONCURRENT_STOPS = 2
# In closing a list, how often a step starts from an element that waits.
WAITING_SEED_SHARE = 0.3
# Insertions are taken to save nothing, if no more than this share saves that much of a short arc.
RARE_SAVINGS = 0.02
SLIGHT_SAVING = 0.1
# A model may count lateness again at each later element, so its estimate is multiplied by this.
LATENESS_CAUTION = 2.0
# Arcs that are only hints weigh this share of what priced ones would, in judging a step.
HINT_GUIDANCE = 0.2
# A ruin looks among so many nearest elements; an insertion, along the lists of so many.
RUIN_NEIGHBOURS = 64
NEAR_ELEMENTS = 20
# How often a step tries the ends of all other lists, even for an element with a cheap place nearby.
FAR_SCAN_SHARE = 0.25
# With no more lists than this, it looks along all of them. It also looks at a few empty ones.
FEW_ROUTES = 6
SPARE_ROUTES = 2
# The chance that the part spared inside a string grows by one more element.
SPARED_GROWTH = 0.9
LARGEST_EMPTIED_COLLECTION = 60
# The most unplaced elements that a step tries to take in, and how often it does so at a loss.
MOST_NEWCOMERS = 8
EAGER_SHARE = 0.2
RANDOM_ORDER_SHARE = 0.35
# How often an insertion is overlooked.
BLINK_RATE = 0.01
UNIT_OF_A_PAIRING = 1e-6
DEAREST_INSERTION = 1e30
# Where limits are priced at that, an insertion below this exceeds none.
DEAREST_FITTING_INSERTION = 1e18
# How many insertions of an element are tried on the evaluator, at most.
FEW_TRIALS = 5
MANY_TRIALS = 16
MANY_TRIALS_IN_A_ROUTE = 3
# An estimate may be off by this share of a short arc.
PRICE_TOLERANCE = 0.01
# Beside penalties, a short arc that is only a hint weighs this many typical changes of the cost.
HINT_WEIGHT = 0.1
# A tied decision with no more values than this is tried at each.
MOST_MODES = 4
# Each kind of care gets at least this share of what the most rewarding gets.
LEAST_CARE_SHARE = 0.03
# Trials get less work if they overrule fewer estimates than this share, of about so many.
SLIGHT_DOUBT = 0.1
DOUBT_MEMORY = 1000
# Yields fade by a factor of e in this much work.
YIELD_MEMORY = 3e7
# A gain counts as at most so many temperatures.
LARGEST_REWARD = 10.0
MOST_CREDIT = 100_000.0
# Moves that teach the sizes of changes, before the first solution is built.
MOVES_BEFORE_CONSTRUCTION = 500
# In building it, violations outweigh the first cost by this factor, and each cost the next.
CONSTRUCTION_PRIORITY = 1000.0

# --- Choosing among moves

ROULETTE_SLOTS = 1024
MOVES_BETWEEN_DRAWS = 16_384
# An arm's share of the draws stays within these multiples of its prior.
LEAST_ARM_BOOST = 0.1
MOST_ARM_BOOST = 3.0
# It falls in proportion where a move takes more than this many times the mean work.
SLOW_MOVE_FACTOR = 5.0
# A move that changes the violation earns this share, since the next one often just undoes it.
BREAKING_MOVES_REWARD = 0.15
# What proposing a move and pricing it in full cost, in words written to the journal.
WORK_PER_MOVE = 15.0
WORK_PER_FULL_PRICE = 15.0

# --- Screening moves by their violation

# A kind of move is always evaluated if it is accepted at least 1 / this as often as a harmless one.
SCREENING_MARGIN = 2.0
LEAST_EVALUATED_SHARE = 0.04
SCREENING_MEMORY = 20_000.0
VIOLATION_CLASSES = 8

# --- Temperature

# Through a round, the share of moves that worsen the cost and are kept falls between these. Each
# counts for its rise in temperatures, from 1 up to the largest.
FIRST_UPHILL_RATE = 0.16
LAST_UPHILL_RATE = 0.001
LARGEST_COUNTED_RISE = 8.0
# It falls by this power of the progress, so that little of the round is hot.
COOLING_EXPONENT = 0.7
# As a round begins, a move that a constraint bars counts for this much less than another.
BARRED_DISCOUNT = 0.95
# The temperature stays below this share of a typical change. A first rate that would need more is
# lowered, down to this multiple of the last.
HOTTEST_SHARE = 0.5
NARROWEST_RATES = 4.0
# A few loose decisions can hold the rate while all others are frozen. So a round of so many sweeps
# over numbers starts at this share of the median change at least.
# Through the round, that floor falls by these decades.
MELTING_SWEEPS = 500
MELTING_SHARE = 0.4
MELTING_DECADES = 4.0
# The temperature can change by a factor of e about this many times in a round.
TEMPERATURE_AGILITY = 60.0
COLD_UPHILL_RATE = 0.0008
THRESHOLD_QUANTILES = 4096
GUIDANCE = 8.0
GUIDED_COST_SHARE = 0.1
QUENCH_START = 0.95
QUENCH_DECADES = 10.0
# The median change of a cost is taken from this many. A change counts as at most so many medians.
CHANGE_SAMPLES = 9
OUTLIER_RATIO = 1000.0
# While constraints are violated, the median grows by no more than this factor.
INFEASIBLE_GROWTH = 100.0

# --- Penalties

# An epoch, after which penalties and temperature adapt, has at least this many moves.
SHORTEST_EPOCH = 64
# A round has at least this many, unless they would be shorter than that.
FEWEST_EPOCHS = 4000
FEASIBLE_SHARE = 0.4
# Penalties can change by a factor of e about this many times in a round. Each swing perturbs the
# solution like a reheat, so a large solution, which takes long to settle, gets fewer.
PENALTY_AGILITY = 100.0
SMALL_MODELS_AGILITY_TIMES_SIZE = 60_000.0
# Without lists and sets, which ruin and recreate soon puts in order again, this share of them.
NUMBERS_AGILITY_SHARE = 0.25
GENTLE_PENALTY_AGILITY = 10.0
# The most that they change in one epoch.
MOST_PRESSURE = 0.01
# A violated constraint's own weight grows this many times as fast as the penalties. All weights
# fall back at that share of the speed.
WEIGHT_GROWTH = 2.0
WEIGHT_DECAY = 0.1
HEAVIEST_WEIGHT = 1e9
# Penalties stay within this factor of the cost's scale.
PENALTY_RANGE = 1e7
# Becoming undefined counts as this many units of violation.
UNDEFINED_UNITS = 20.0
UNIT_SAMPLES = 256
# A violation this many times smaller than its unit becomes the unit. Floats make small ones anyway.
UNIT_RANGE = 1e6
UNIT_RANGE_WITH_FLOATS = 1e12

# --- Annealing the violation alone

COLDEST_IN_VIOLATIONS = 1e-4
FIRST_TEMPERATURE_IN_VIOLATIONS = 0.05
# The share of moves that raise the violation and are kept falls between these.
FIRST_VIOLATING_RATE = 0.01
LAST_VIOLATING_RATE = 0.0005
# A target for a cost in doubles lies this share below the best.
TARGET_STEP = 1e-3

# --- Jumps

# A step scores about this many jumps.
JUMP_SAMPLE = 64
# With more decisions, a first solution takes so many jumps that each gets a smaller sample.
DECISIONS_FOR_FULL_SAMPLE = 10_000
LEAST_JUMP_SAMPLE = 4
# A decision that has jumped stays for at most this many steps.
JUMP_TENURE = 3
# Weights fall back to this share of their growth, after so many raises for each constraint.
JUMP_WEIGHT_KEPT = 0.3
JUMP_RAISES_BEFORE_DECAY = 30
# A wider domain is not scanned value by value.
MOST_SCANNED_VALUES = 2048
# Values tried for a decision, or places for a group, where each must be evaluated.
PROBED_VALUES = 8
MOST_ROW_ENTRIES = 20_000_000

# --- Compound moves

MOST_CARDINALITY_LAYERS = 4
MOST_CARDINALITY_ROWS = 50_000
CHEAP_OWNERS = 6
MOST_OWNER_COSTS = 20_000_000
# A chain whose own costs rise by so many temperatures is seldom evaluated.
HOPELESS_CHAIN = 6.0
LONGEST_BLOCK = 12
LONGEST_KEMPE_CHAIN = 30
# Values are relabelled where a unit has no more of them than this, and the model no more units.
MOST_LABELS = 500
MOST_RELABELLED_UNITS = 5000
# How often each is drawn at first, where the simple moves on those decisions have 1 in all.
BLOCK_SWAP_PRIOR = 0.4
BLOCK_FILL_PRIOR = 0.1
FLAG_SHIFT_PRIOR = 2.0
CHAIN_PRIOR = 2.0
VALUE_RELABELLING_PRIOR = 0.1
KEMPE_CHAIN_PRIOR = 0.4
RELABELLING_PRIOR = 0.5
REORDERING_PRIOR = 0.2

# --- Rounds

# The first round has this many moves for each element of the solution, and the longest that many.
FIRST_ROUND_SWEEPS = 30
LONGEST_ROUND_SWEEPS = 400_000
SHORTEST_ROUND = 3000
ROUND_GROWTH = 4
# Once a round would take more than this share of what is left, it takes all of it.
LAST_ROUND_SHARE = 0.08
# Of the time that is left for the last rounds, an earlier cost gets one share if its previous round
# improved it, and the other if not.
IMPROVING_COST_SHARE = 0.5
STALLED_COST_SHARE = 0.25
# From this far into the last round, and at such intervals, a thread takes over a better solution.
FIRST_SELECTION = 0.55
SELECTION_INTERVAL = 0.03
SLICE_SECONDS = 0.02
# The speed of the search is averaged over about this long.
SPEED_SECONDS = 0.3
# Iterated descent: a round has so many moves for each element, after random ones for up to this
# share of the elements. Longer orders than that take too long to descend.
DESCENT_SWEEPS = 160
DESCENT_UPHILL_RATE = 0.00003
LARGEST_KICK = 0.15
MOST_KICKED_ELEMENTS = 250

# --- Sharing a thread among methods

# The first cycle's turns last this long; or this many moves, under an iteration limit.
FIRST_TURN_SECONDS = 0.04
FIRST_TURN_MOVES = 2000
SHORTEST_TURN_SECONDS = 0.003
TURN_GROWTH = 4.0
# Before the last cycle, a turn takes at most this share of what is left; more if no trusted method
# leads.
CYCLE_SHARE = 0.06
CONTESTED_CYCLE_SHARE = 0.15
# A method that makes this share of a cycle's gain draws this share of all credit to itself.
DECISIVE_GAIN = 0.1
CREDIT_RATE = 0.6
CREDIT_KEPT_WITHOUT_GAIN = 0.6
# A method that does not lead gets this share of a turn; less if a trusted one leads.
FOLLOWER_SHARE = 0.7
LAGGARD_SHARE = 0.08
# The pool has so many solutions, which differ in at least this share of their values.
POOL_SIZE = 8
LEAST_DIFFERENCE = 0.05
# After each so many starts without a gain, one more of them is drawn from.
DRAWS_FOR_ANOTHER_START = 12
# Unless a trusted method leads, the second gets this share of the last cycle.
RUNNER_UP_SHARE = 0.2
# With no more elements than this, no specialist is sure to lead.
TINY_MODEL = 20
# The share of a specialist's turn in which the general search repairs what that one relaxes.
REPAIR_SHARE = 0.2
# The last turn ends with this share of the time left, so that its answer arrives.
CLOSING_SHARE = 0.01
# Handing a specialist's solutions over takes at most this share of the time.
HANDOVER_SHARE = 0.03

# A thread forgets which collections it has passed to the exact engine after so many.
MOST_REMEMBERED_SAMPLES = 100_000

# With this many constraints, a specialist starts before the general search is ready. Its first turn
# then lasts this long.
CONSTRAINTS_FOR_AN_EARLY_START = 5000
EARLY_START_SECONDS = 1.0

# --- Lowering

# A sum with more addends than this is kept up to date from differences.
MOST_COMPILED_ADDENDS = 4
# A longer `min` or `max` follows its operands. If it may be undefined, or is a product, it becomes
# a tree, so that a change recomputes one branch.
MOST_COMPILED_OPERANDS = 8
# A term that is compared with so many constants wakes only the comparisons that change.
FEWEST_SELECTED_VALUES = 3
# The first cost is guided by the holders of no more maxima than this.
MOST_PLATEAUS = 16
# One template computes at most this many terms outside loops.
MOST_FUSED_TERMS = 24
# Loops along lists of about this length or more recompute only what a move changes.
SHORTEST_RESUMED_LIST = 40
# A fold with no more terms in its body than this is quicker to compute anew.
MOST_REFOLDED_TERMS = 5
# With more different templates than this, compiling them would outweigh what fusing saves.
MOST_FUSED_TEMPLATES = 200
LONGEST_GENERATED_ARRAY = 1_000_000
MOST_MEMORY_WORDS = 400_000_000
