"""The constants of the search on schedules."""

# So much work counts as one move. Reading an arc is one unit of it.
WORK_PER_MOVE = 100
WORK_PER_PLACEMENT = 4

# Annealing.

# The share of the worsening steps that are kept, at the start and at the end of a turn.
UPHILL_RATES = (0.25, 0.01)
# Most edits leave a makespan unchanged, and these plateau moves already diversify.
MAKESPAN_UPHILL_RATES = (0.05, 0.001)
# Where nearly all edits break a block, few leave it unchanged or make it far worse.
BLOCK_UPHILL_RATES = (0.2, 0.05)
RECREATION_UPHILL_RATES = (0.2, 0.03)
# The temperature starts at this share of the cost, and follows that rate over about so many steps.
FIRST_TEMPERATURE = 0.003
TEMPERATURE_STEPS = 30.0
# While constraints are broken, a step may add this much violation for each unit of allowance.
VIOLATION_TEMPERATURE = 0.15

# Edits.

# The shares of the edits that change a mode, and that hold a task back or let it go.
MODE_SHARE = 0.4
HOLD_SHARE = 0.3
# The share of the edits that are aimed at a task that delays another.
AIMED_SHARE = 0.8
# Under a makespan: the share of those that look behind the task that ends last.
LAST_TASK_SHARE = 0.7
# The share of the edits that break a block of its critical path; lower where modes, setup
# times, resources or time lags make other changes count.
BLOCK_SHARE = 0.9
LOW_BLOCK_SHARE = 0.3
# The share of the edits that hurry or delay a whole job, and by up to how many usual durations.
DRIFT_SHARE = 0.2
DRIFT_DURATIONS = 15.0
# The share of the edits that move tasks together if time lags tie them.
BUNDLE_SHARE = 0.7
# A task passes each further rival with one of these probabilities.
FURTHER = 0.7
MUCH_FURTHER = 0.95
EDITS_BETWEEN_SORTS = 32

# Time lags.

# A lag is given up once it has been missed by the same amount so often in a row.
PATIENCE = 3
PATIENCE_WITH_A_GIVEN_PLAN = 50
# A list may take so many placements a task, and so many times those of the kept list, up to a most.
SPARE_PLACEMENTS = 10
PLACEMENT_GROWTH = 3
MOST_PLACEMENTS = 1000

# Crossover.

# The population is the square root of the number of children that there is time for, times this.
POPULATION_FACTOR = 0.3
SMALLEST_POPULATION = 8
LARGEST_POPULATION = 1000
# It starts anew only where it can be larger by this factor.
POPULATION_GROWTH = 1.3
# The incumbent joins it this far into a turn. Sooner, its offspring would crowd out all others.
ENLISTING_PROGRESS = 0.7
# All members together hold at most this many tasks.
MOST_GENES = 4_000_000
# At the start of a turn, members must differ by this share of what unrelated ones do.
DIVERSITY = 0.55
# First members' priorities get noise of up to this share of the critical path.
URGENCY_NOISE = 0.5
# A child has up to this many tasks shifted, and as many modes changed.
MOST_SHIFTS = 3
MOST_MODE_CHANGES = 2
# Repairing a budget gives up after this many tries for each task.
REPAIR_TRIES = 4

# Ruin and recreate.

# A step gives up after so many dead ends.
MOST_FAILURES = 30
# Relative to the delay that an alternative causes.
NOISE = 1.0
# How often a step must reverse one tight choice.
FLIP_SHARE = 0.5
# How often it opens whole components, and not a window of time; and the most nodes of either.
COMPONENT_SHARE = 0.7
MOST_RUINED_NODES = 48
MOST_CONSTRUCTIONS = 20
# With more disjunctions its steps are slow, and it must earn its time.
MOST_DISJUNCTIONS_TO_LEAD = 10_000
