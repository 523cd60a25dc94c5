"""The search's tuning constants. None of them affects correctness. `docs/search.md` says what they were chosen on.

Temperatures are in units of what it costs to delay a job by one operation. A pair holds the first and the last value.
"""

# Rounds.
FIRST_ROUND = 0.03
"""Its share of the budget. A short first round finds the easy optima, and soon has a good schedule to show."""
VECTOR_STEPS = 500
"""The most steps of a phase on a vector decoder, per pair of jobs, in a round of length 1."""
PLAIN_ORDER_STEPS = 10
"""The same on the plain decoder."""
OPERATION_STEPS = 3
"""The same for moves of single operations, per pair of operations."""
NEH_SHARE = 0.2
"""The most of the budget that NEH may take."""
NEH_DEPTH = 256
"""NEH tries only the last places of a long order, which keeps it quadratic in the number of jobs."""
MAKESPAN_OVERRIDES_SHARE = 0.5
RACE_FACTOR = 6
PLAIN_BLOCK_MOVES = 30
BATCH_PATIENCES = (2, 1, 4, 0)
OVERRIDES_SHARE = 0.3
"""The share of a round in which overrides are searched too."""

# Temperatures.
MAKESPAN_ORDER_TEMPERATURES = (0.12, 0.028)
MAKESPAN_OVERRIDE_TEMPERATURES = (0.042, 0.005)
ORDER_CLIMB_RATES = (0.5, 0.05)
"""Uphill moves per step, towards which the temperature is steered for other objectives."""
OVERRIDE_TEMPERATURE_FACTORS = (1.2, 0.15)
"""Times the temperature at which the search over orders ended."""
PLAIN_CLIMB_RATES = (1.0, 0.05)

# Moves.
STEPS_PER_CUT = 8
"""So many steps share one unchanged prefix of the order."""
CUT_WIDTH = 24
"""Their moves begin within so many places after it."""
SWAP_SHARE = 0.5
NEAR_SHARE = 0.5
BLOCK_SHARE = 0.3
LONGEST_BLOCK = 12
FAMILY_RUN_SHARE = 0.3
FRONT_SHARE = 0.0
NEAR = 10
"""Half of the moves in lanes go no further than this."""
PLAIN_NEAR = 4
"""Two thirds of the moves on the plain decoder go no further than this."""
OVERRIDE_MOVE_SHARE = 0.75
OVERRIDE_PENALTY = 2.0
"""A new override must gain so many temperatures. Useless ones would pile up, and spoil the moves of the order."""

# Tie-breakers in the energy.
SECOND_LARGEST_SHARE = 0.3
"""A maximum over jobs is raised by this share of the second-largest value."""
BARELY_LATE_DISCOUNT = 0.4
"""A job that is only just late counts so much less than 1."""
BARELY_ON_TIME_PENALTY = 0.1
"""A job that is only just on time counts so much more than 0."""

# The work of one call of a kernel, about 5 ms. Between calls the search looks at the clock.
OPERATIONS_PER_VECTOR_CALL = 600_000
OPERATIONS_PER_PLAIN_CALL = 10_000
TOUR_SMOOTHING = 0.1
TOUR_NEIGHBOURS = 10
KICK_SPAN = 30
REMOVED_JOBS = 4
IMPROVES_PARTIAL = False
TOUR_TEMPERATURES = (0.1, 0.02)
TOUR_STEPS = 20
GREEDY_STEPS = 500
GREEDY_TEMPERATURES = (0.12, 0.03)
CLIMB_RATES_AFTER_BEAM = (0.1, 0.02)
SETUP_AVERSION = 4
OVERTAKING_MARGIN = 0.5
DUE_DATE_LOOKAHEAD = 2
MOST_JOBS_IN_A_GROUP = 20
OPERATIONS_WITHOUT_LANES = 100
OPERATIONS_BESIDE_LANES = 20
MOST_BEAM_SHARE = 0.7
JOBS_PER_BEAM_SHARE = 250
PREMIUM_STEP = 0.1
BEAM_GROWTH = 1.6
BEAM_GROWTH_WITH_PREMIUMS = 1.12
FLOW_TIME_GUIDE = ((0, 4), (0, 0), (0.85, 1), (0.9, 1.4))
MAKESPAN_GUIDE = ((0, 2), (0, 2), (1, 1), (1, 1))
FIRST_BEAM_MARGIN = 0.004
IDLE_SHARE_WEIGHTS = (2, 6)
