"""Converts between the clock and working time, in which setups and paused work are plain sums.

A tail is the latest end that keeps the makespan, with a minus sign, and converts like any other time.
"""

import math

from hfs_opt.core import timing
from hfs_opt.core.calendars import NEVER, Calendars
from hfs_opt.heuristics.compiling import inlined


@inlined
def to_working(calendars: Calendars, machine: int, time: float) -> float:
    """`timing.working_time` between ticks."""
    if not (timing.has_breaks(calendars, machine) and 0 < time < NEVER):
        return time
    opens, _, worked = timing.shift_at(calendars, machine, int(time))
    return worked + max(0.0, time - opens)


@inlined
def to_clock(calendars: Calendars, machine: int, worked: float) -> float:
    """`timing.clock_time` between ticks."""
    if not (timing.has_breaks(calendars, machine) and 0 < worked < NEVER):
        return worked
    return timing.moment_in_shift(calendars, machine, int(worked)) + worked - math.floor(worked)


@inlined
def soft_end_on_clock(calendars: Calendars, machine: int, worked: float) -> float:
    """`timing.end_on_clock` between ticks."""
    return to_clock(calendars, machine, worked - 1) + 1
