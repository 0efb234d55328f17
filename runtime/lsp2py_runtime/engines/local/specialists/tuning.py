"""The specialists' tuning constants."""

from typing import NamedTuple


class Cooling(NamedTuple):
    """In so many sweeps, the share of uphill moves kept falls from the first to the last."""

    first: float
    last: float
    sweeps: float


# --- Annealing

# A cycle's first temperature as a share of the largest move's price, and where it reaches zero.
REHEAT = 0.01
QUENCH_START = 0.98
MOST_CYCLES = 200
UPHILL_MOVES_PER_READING = 50
TEMPERATURE_GAIN = 0.05

# --- Routes

MEAN_REMOVED = 10.0
LONGEST_STRING = 10.0
# The chance that the part kept inside a split string grows by one more stop.
SPARED_GROWTH = 0.9
BLINK_RATE = 0.01
# How often two routes exchange their tails before a ruin.
EXCHANGE_SHARE = 0.06
# A ruin looks for routes among this many nearest elements.
RUIN_NEIGHBOURS = 100
# An insertion looks along the routes of this many.
NEAR_ELEMENTS = 30
# The most unvisited elements that one step tries to take in, and how often it does so at a loss.
MOST_NEWCOMERS = 10
EAGER_SHARE = 0.3
# Temperatures are in mean arcs to this many nearest elements.
SCALE_NEIGHBOURS = 5
ROUTES_FIRST_TEMPERATURE = 5.0
ROUTES_LAST_TEMPERATURE = 0.06
# With fewer moves for each element than this, the first temperature falls by a power of the ratio.
AMPLE_SWEEPS = 100_000.0
HASTE_EXPONENT = 0.12
# The share of a turn spent on closing routes, if their number is an earlier cost.
FLEET_SHARE = 0.35
# An earlier cost's unit weighs this many of the next cost's largest prices.
EARLIER_COST_WEIGHT = 100.0
# Once the callback has turned a step down, it guides this many more steps around the same element.
CAUTIOUS_STEPS = 6
MOST_TRIED_INSERTIONS = 10

# --- Tours

SHORTEST_TOUR = 8
TOUR_NEIGHBOURS = 24
# How often a first tour passes over its nearest free city.
OVERLOOKED_SHARE = 0.3
BRIDGE_NEIGHBOURS = 10
CHILDREN = 30
# Comparing two parents is about as much work as making this many children.
CHILDREN_PER_PAIRING = 4
IDLE_GENERATIONS = 12
SMALLEST_POPULATION = 12
LARGEST_POPULATION = 400
# The next population is the last one's, times this margin, times this power of how many times the
# last one's work still fits in the turn.
POPULATION_MARGIN = 0.8
POPULATION_EXPONENT = 0.7
MOST_ANCHORS = 6

# --- Quadratic assignment

LARGEST_ASSIGNMENT = 1500
ASSIGNMENT_POPULATION = 16
CHILDREN_PER_TURN = 800
# After so many children that beat no best member, a new population begins.
CHILDREN_BEFORE_RESTART = 200
# A child's lifetime in sweeps; the longest is for each place.
SHORTEST_LIFETIME = 20
LONGEST_LIFETIME = 400
# Each place is offered parent B's element with this chance, and often displaces a second one.
PARENT_B_SHARE = 0.35
# A child keeps uphill swaps at this rate in the first share of its life. By the end, its
# temperature has fallen by this power of e; and from some point on it has none.
CHILD_UPHILL_RATE = 0.005
REGULATED_SHARE = 0.2
CHILD_COOLING = 0.6
CHILD_QUENCH_START = 0.9
# At the start of a turn, members differ in this share of their places.
LEAST_DIFFERENCE = 0.5
LEVEL_SWAP_SHARE = 0.02

# --- Coupled booleans

MOST_IGNORED_CONSTRAINTS = 20
# A sweep is the square of the size.
QUADRATIC_COOLING = Cooling(first=0.04, last=0.0006, sweeps=100)

# --- Flow shops

# These are temperatures, in mean durations, for the usual number of jobs. A sweep is the cube of
# the number of jobs.
FLOW_LINE_COOLING = Cooling(first=0.11, last=0.03, sweeps=1000)
USUAL_JOBS = 50
JOBS_EXPONENT = 0.5
NEAR_GAPS = 30
FAR_INSERTION_SHARE = 0.1

# --- Car sequencing

# A sweep is the square of the size.
WINDOWS_COOLING = Cooling(first=0.0001, last=0.000001, sweeps=2000)
# Half of the moves draw this often for a seam that has a cost.
SEAM_DRAWS = 10
REVERSAL_SHARE = 0.5
SHIFT_SHARE = 0.2

# --- Facility location

SITES_COOLING = Cooling(first=0.1, last=0.002, sweeps=1000)
CLOSING_SHARE = 0.3

# --- Clusters

FAILED_KICKS_PER_CLUSTER = 20
DOUBLE_KICK_SHARE = 0.3

# --- Packing

# Each slice draws these three from a range, since instances differ in what suits them. How much
# more than its weight a heavy item is worth; what share of its weight a left-over item may gain
# with each pass over the bins; and the temperature, in capacities.
HEAVY_BIASES = (0.004, 0.15)
WORTH_GROWTHS = (0.0003, 0.003)
PACKING_TEMPERATURES = (0.00005, 0.0003)
# The share of its gained worth that a packed item loses with each pass.
WORTH_FADING = 0.02
SPLITS_TRIED = 16
MOST_BUNDLES = 200

# --- Knapsacks

MOST_KNAPSACK_STATES = 20_000
MOST_KNAPSACK_HISTORY = 40_000_000
