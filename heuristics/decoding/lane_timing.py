"""The timing rules of a machine, for an operation in each lane. `core/timing.py` has the scalar ones.

The lanes of one call hold similar times, so each function walks from a remembered break over the few that they span.
"""

from typing import NamedTuple

from hfs_opt.core.calendars import AVOID, CONTINUE, PAUSE
from hfs_opt.core.shop import Ints
from hfs_opt.heuristics.compiling import inlined
from hfs_opt.heuristics.lanes.arithmetic import Lanes, any_lane, higher, lower, spread, where
from hfs_opt.heuristics.records import Records


class LaneBreak:
    start: int
    end: int
    before: int
    """The length of all earlier breaks."""


class Calendar(NamedTuple):
    breaks: Records[LaneBreak]
    """Of all calendars. Each calendar begins and ends with a break beyond all times."""
    cursors: Ints
    at: int
    """The entry of `cursors` that holds one of this calendar's breaks."""


@inlined
def _first_unfinished_break(calendar: Calendar, times: Lanes) -> int:
    breaks, index = calendar.breaks, calendar.cursors[calendar.at]
    while any_lane(times < breaks[index - 1].end):
        index -= 1
    while not any_lane(times < breaks[index].end):
        index += 1
    calendar.cursors[calendar.at] = index
    return int(index)


@inlined
def working_times(calendar: Calendar, times: Lanes) -> Lanes:
    breaks, index = calendar.breaks, _first_unfinished_break(calendar, times)
    worked = times - breaks[index].before
    while any_lane(times > breaks[index].start):
        worked = worked - lower(higher(times - breaks[index].start, 0), breaks[index].end - breaks[index].start)
        index += 1
    return worked


@inlined
def clock_times(calendar: Calendar, worked: Lanes) -> Lanes:
    """The last moments with these working times."""
    breaks, index = calendar.breaks, calendar.cursors[calendar.at]
    while any_lane(worked < breaks[index - 1].start - breaks[index - 1].before):
        index -= 1
    while not any_lane(worked < breaks[index].start - breaks[index].before):
        index += 1
    calendar.cursors[calendar.at] = index
    times = worked + breaks[index].before
    while any_lane(times > breaks[index].start - 1):
        times = where(times < breaks[index].start, times, times + (breaks[index].end - breaks[index].start))
        index += 1
    return times


@inlined
def clock_ends(calendar: Calendar, worked: Lanes) -> Lanes:
    """The first moments with these working times, which must be positive."""
    return clock_times(calendar, worked - 1) + 1


@inlined
def ready_times(free: Lanes, arrival: Lanes, setup: Lanes, anticipatory: bool) -> Lanes:
    """In the machine's working time."""
    return higher(free + setup, arrival if anticipatory else arrival + setup)


@inlined
def spans(calendar: Calendar, on_break: int, ready: Lanes, time: Lanes) -> tuple[Lanes, Lanes]:
    """The start and the end on the clock, of work that is ready at that working time."""
    start = clock_times(calendar, ready)
    if on_break == PAUSE:
        return start, clock_ends(calendar, ready + time)
    breaks, index = calendar.breaks, _first_unfinished_break(calendar, start)
    while on_break == AVOID and any_lane(start + time > breaks[index].start):
        start = where(start + time > breaks[index].start, higher(start, breaks[index].end), start)
        index += 1
    return start, start + time


@inlined
def starts_to_end_at(calendar: Calendar, on_break: int, end: Lanes, time: Lanes) -> Lanes:
    if on_break in (AVOID, CONTINUE):
        return end - time
    return clock_times(calendar, higher(working_times(calendar, end - 1) + 1 - time, spread(0)))
