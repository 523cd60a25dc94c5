"""How large an input may be. Anything beyond is refused before work starts."""

MAX_JOBS = 20_000
MAX_STAGES = 200
MAX_MACHINES = 2_000
MAX_OPERATIONS = 500_000
MAX_FILE_BYTES = 100 * 2**20
# Entries of the jobs × machines table, and of all changeover tables together.
MAX_TABLE_CELLS = 50_000_000
# Repeats of breaks that are listed, for all machines together, and that a schedule's work may have to pause for.
MAX_SHIFTS = 5_000_000

DECIMALS = 6
MAX_NUMBER = 10**12
# A float holds 15 digits exactly, so every time up to this many ticks survives being written and read.
MAX_TICKS = 10**15
