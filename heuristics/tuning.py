"""The search's tuning constants. None of them affects correctness. `docs/search.md` says what they were chosen on.

Temperatures are in units of what it costs to delay a job by one operation. A climb rate is the number of uphill moves
per step towards which the temperature is steered. A pair of either holds the first and the last value of a phase.
"""

# Rounds.
FIRST_ROUND = 0.03
"""Its share of the budget. A short first round finds the easy optima, and soon has a good schedule to show."""
RACE_FACTOR = 3
"""It is so many times as long where it has to compare dispatching rules."""
VECTOR_STEPS = 500
GREEDY_STEPS = 500
TOUR_STEPS = 20
PLAIN_ORDER_STEPS = 10
"""These four: the most steps of a phase, per pair of jobs, in a round of length 1."""
VECTOR_STEPS_FOR_A_START = 40
"""The same for job orders where the resequencing wants many starts."""
OPERATION_STEPS = 3
"""The same for moves of single operations, per pair of operations."""
OVERRIDES_SHARE = 0.3
"""The share of a round in which overrides are searched too."""
OPERATIONS_BESIDE_LANES = 20
OPERATIONS_WITHOUT_LANES = 100
"""Moves of single operations get the share of a round that so many operations are of the shop's. The second holds
for batches, windows and buffers, where job orders leave out much."""
MOST_OPERATIONS_BESIDE_LANES = 200
MOST_OPERATIONS_BESIDE_RESEQUENCING = 60
"""Larger shops that the lanes take get no such moves."""
MOST_JOBS_IN_A_GROUP = 20
"""With windows or buffers, larger shops get no moves of single operations, since their delays would not settle."""

# Starts.
NEH_SHARE = 0.2
"""The most of the budget that NEH may take."""
NEH_DEPTH = 256
"""NEH tries only the last places of a long order, which keeps it quadratic in the number of jobs."""
MOST_BEAM_SHARE = 0.7
JOBS_PER_BEAM_SHARE = 250
"""Beam searches get a share of the round that grows with the jobs, up to the most."""
BEAM_GROWTH = 1.6
BEAM_GROWTH_WITH_PREMIUMS = 1.12
"""Each beam is so much wider than the last. Premiums need many runs to settle."""
PREMIUM_STEP = 0.1
"""By how many typical times the last job of a beam's order is preferred over the first in the next beam."""
FLOW_TIME_GUIDE = ((0, 4), (0, 0), (0.85, 1), (0.9, 1.4))
MAKESPAN_GUIDE = ((0, 2), (0, 2), (1, 1), (1, 1))
"""The ranges from which each beam draws the extra weight of the first stages and of the last, the share of a job's
work that is no waste, and the weight of waste against the cost."""
FIRST_BEAM_MARGIN = 0.004
"""A beam from both ends first tries to beat the best makespan by this share."""
IDLE_SHARE_WEIGHTS = (2, 6)
"""The range of the typical times that it counts for a machine that has only idled."""

# The rolling horizon, for identical machines and makespan.
ROLLING_SHARE = 0.5
"""Of the time for job orders."""
FIRST_HORIZON = 8
HORIZON_DEPTH = 38
"""Moves begin within so many places before the horizon."""
JOBS_KEPT_LAST = 12
"""Idle time says nothing about which jobs end a schedule well, so those of the order before stay."""
EARLY_STAGE_WEIGHT = 2
LOAD_EXPONENT = 12
"""A stage's weight falls with this power of its load."""
WORK_CREDIT = 1.13
"""Above 1 it favours long jobs, which would otherwise be left for the end."""
ROLLING_SWAP_SHARE = 0.8
ROLLING_NEAR_SHARE = 0.25
ROLLING_CUT_WIDTH = 8
ROLLING_TEMPERATURE = 0.018
TEMPERATURES_AFTER_ROLLING = (0.042, 0.028)

# Resequencing.
RESEQUENCING_SHARE = 0.5
RESEQUENCING_SHARE_FOR_PLAIN_SUMS = 0.25
"""Of a round. The second is for a sum where machines do not matter, so that job orders leave out little."""
STEPS_PER_SWEEP = 32
"""A sweep takes about as long as so many steps on job orders, and counts as that many iterations."""
FEWEST_ITERATIONS_TO_RESEQUENCE = 5000
FEWEST_OPERATIONS_TO_RESEQUENCE = 40
FIRST_COOLING = 0.092
COOLING_GROWTH = 1.4
"""The first cooling's share of the phase, and how much longer each is than the last. Five of them fill the phase."""
LONGEST_COOLING = 5
"""In sweeps per operation of the shop. Beyond this, more coolings gain more than longer ones."""
COOLING_ALONE = 0.2
"""After this share of the phase, a worker may go on from the best schedule of all workers."""
FIRST_HEAT = 0.002
FIRST_HEAT_WHERE_MACHINES_MATTER = 0.008
"""Where the first cooling starts. Machines matter if they differ, or have setups after the first stage."""
HEAT_RISE = 1.7
HEAT_FALL = 0.35
"""The factors after a cooling that lost nothing, and after any other. The second is milder after a short one."""
HEAT_RANGE = (0.0001, 0.1)
COOLING_RATIO = 5
"""Of a cooling's first temperature to its last."""
SOFTNESS = 1.45
SOFTNESS_FOR_SUMS = 1.0
"""Times the root of the temperature, the softness in typical times."""

# Dispatching rules that the first round compares.
SETUP_AVERSION = 4
"""In quarters of the setup."""
OVERTAKING_MARGIN = 0.5
"""In typical times."""
DUE_DATE_LOOKAHEAD = 2
BATCH_PATIENCES = (2, 1, 4, 0)
"""In quarters of the batch's time."""

# Temperatures.
MAKESPAN_ORDER_TEMPERATURES = (0.12, 0.028)
"""For identical machines and makespan."""
ORDER_CLIMB_RATES = (0.5, 0.05)
CLIMB_RATES_WITH_SETUPS = (0.25, 0.04)
"""Stage by stage and without breaks. With breaks, a job that misses its shift makes steps that need more heat."""
CLIMB_RATES_AFTER_BEAM = (0.1, 0.02)
OVERRIDE_TEMPERATURE_FACTORS = (1.2, 0.15)
"""Times the temperature at which the search over orders ended."""
PLAIN_CLIMB_RATES = (1.0, 0.05)
GREEDY_TEMPERATURES = (0.12, 0.03)
TOUR_TEMPERATURES = (0.1, 0.02)

# Moves in lanes.
STEPS_PER_CUT = 8
"""So many steps share one unchanged prefix of the order."""
CUT_WIDTH = 24
MAKESPAN_CUT_WIDTH = 12
"""Their moves begin within so many places after it. The second is for identical machines and makespan."""
SWAP_SHARE = 0.5
"""The other moves are insertions."""
NEAR_SHARE = 0.5
NEAR = 10
"""That share of the moves goes no further than this."""
BLOCK_SHARE = 0.3
LONGEST_BLOCK = 12
"""In a shop with batches, that share of the moves takes blocks of up to a batch, and at most so many jobs."""
FAMILY_RUN_SHARE = 0.3
"""In a shop with setups between families, this share takes whole runs of one family."""
OVERRIDE_MOVE_SHARE = 0.75
OVERRIDE_PENALTY = 2.0
"""A new override must gain so many temperatures. Useless ones would pile up, and spoil the moves of the order."""

# Moves on the plain decoder.
PLAIN_NEAR = 4
"""Two thirds of the moves go no further than so many jobs or batches."""
PLAIN_BLOCK_MOVES = 30
"""Exchanges of blocks in a shop with batches, for every 20 moves of single jobs."""

# Iterated greedy and tours.
REMOVED_JOBS = 4
REMOVED_JOBS_WITH_BLOCKING = 2
"""With blocking, the order is also improved before they are put back."""
TOUR_NEIGHBOURS = 10
"""A job's likeliest successors, which are the only ones that a move tries."""
TOUR_SMOOTHING = 0.1
"""In typical times: how far from the assignment problem's duals the prices that rank them may stay."""
KICK_SPAN = 30
"""The most jobs in each of the three parts that a kick rearranges."""

# Tie-breakers in the energy.
SECOND_LARGEST_SHARE = 0.3
"""A maximum over jobs is raised by this share of the second-largest value."""
BARELY_LATE_DISCOUNT = 0.4
"""A job that is only just late counts so much less than 1."""
BARELY_ON_TIME_PENALTY = 0.1
"""A job that is only just on time counts so much more than 0."""

# The work of one call of a kernel, about 5 ms. Between calls the search looks at the clock.
OPERATIONS_PER_VECTOR_CALL = 600_000
OPERATIONS_PER_SWEEPING_CALL = 20_000
OPERATIONS_PER_PLAIN_CALL = 10_000
