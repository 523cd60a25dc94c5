"""The timing rules of a machine, for one operation at a time.

Models call these functions from Python, and kernels compile them, so they use only what Numba can compile. The vector
decoders have the same rules for lanes in `heuristics/decoding/lane_timing.py`. The checker states them independently.

A machine's *working time* stands still in its breaks. In it, setups and paused work are plain sums. No function here
gives an earlier result for a later argument.
"""

from hfs_opt.core.calendars import AVOID, NEVER, PAUSE, Calendars


def has_breaks(calendars: Calendars, machine: int) -> bool:
    return bool(calendars.machines[machine]["stop"] > 0)


def shift_at(calendars: Calendars, machine: int, time: int) -> tuple[int, int, int]:
    """The first shift that closes after `time`: when it opens and closes, and the time worked before it."""
    row, periods = calendars.machines[machine], 0
    low, high = row["first"], row["stop"] - 1
    if time >= calendars.shifts[high]["closes"]:
        periods = (time - calendars.shifts[high]["closes"]) // row["period"] + 1
    time -= periods * row["period"]
    while low < high:
        middle = (low + high) // 2
        # After whole periods are taken off, only the shifts that repeat count.
        is_past = calendars.shifts[middle]["closes"] <= time
        is_past |= periods > 0 and calendars.shifts[middle]["opens"] < row["repeats_from"]
        low, high = (middle + 1, high) if is_past else (low, middle)
    shift, offset = calendars.shifts[low], periods * row["period"]
    return int(shift["opens"] + offset), int(shift["closes"] + offset), int(shift["worked"] + periods * row["work"])


def working_time(calendars: Calendars, machine: int, time: int) -> int:
    """How long the machine has been out of its breaks by then."""
    if not has_breaks(calendars, machine):
        return time
    opens, _, worked = shift_at(calendars, machine, time)
    return worked + max(0, time - opens)


def clock_time(calendars: Calendars, machine: int, worked: int) -> int:
    """The last moment with that working time. It lies in a shift, unless `worked` is negative."""
    return moment_in_shift(calendars, machine, worked) if worked >= 0 and has_breaks(calendars, machine) else worked


def moment_in_shift(calendars: Calendars, machine: int, worked: int) -> int:
    row, periods = calendars.machines[machine], 0
    low, high = row["first"], row["stop"] - 1
    listed = calendars.shifts[high]["worked"] + calendars.shifts[high]["closes"] - calendars.shifts[high]["opens"]
    if worked >= listed:
        periods = (worked - listed) // row["work"] + 1
    worked -= periods * row["work"]
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if calendars.shifts[middle]["worked"] <= worked else (low, middle - 1)
    return int(calendars.shifts[low]["opens"] + worked - calendars.shifts[low]["worked"] + periods * row["period"])


def ready_time(calendars: Calendars, machine: int, free: int, arrival: int, setup: int, anticipatory: bool) -> int:
    """When the machine, free from `free` on, is set up and has its job. `fitting_start` gives the start from that."""
    begins = free if anticipatory else max(free, arrival)
    if setup:
        begins = clock_time(calendars, machine, working_time(calendars, machine, begins) + setup)
    return max(begins, arrival)


def fitting_start(calendars: Calendars, machine: int, ready: int, time: int) -> int:
    """The first start from `ready` on that the breaks allow to work of this length; NEVER or later if there is none."""
    return fitting_shift(calendars, machine, ready, time) if has_breaks(calendars, machine) else ready


def fitting_shift(calendars: Calendars, machine: int, ready: int, time: int) -> int:
    row = calendars.machines[machine]
    last_chance = max(ready, row["repeats_from"]) + row["period"]
    while ready <= last_chance:
        opens, closes, _ = shift_at(calendars, machine, ready)
        if row["on_break"] != AVOID or max(ready, opens) + time <= closes:
            return max(ready, opens)
        ready = closes
    return max(ready, NEVER)


def end_time(calendars: Calendars, machine: int, start: int, time: int) -> int:
    if not has_breaks(calendars, machine) or calendars.machines[machine]["on_break"] != PAUSE:
        return start + time
    return end_on_clock(calendars, machine, working_time(calendars, machine, start) + time)


def end_on_clock(calendars: Calendars, machine: int, worked: int) -> int:
    """Work that is done as a break begins ends then, one tick after its last tick began."""
    return clock_time(calendars, machine, worked - 1) + 1


def start_to_end_at(calendars: Calendars, machine: int, end: int, time: int) -> int:
    """Work of this length ends at `end` or later exactly if it starts at this time or later."""
    if calendars.machines[machine]["on_break"] != PAUSE:
        return end - time
    return clock_time(calendars, machine, working_time(calendars, machine, end - 1) + 1 - time)


def setup_start(calendars: Calendars, machine: int, start: int, setup: int) -> int:
    """When the setup for an operation must begin. Until then the job before may stay on the machine."""
    return clock_time(calendars, machine, working_time(calendars, machine, start) - setup) if setup else start
