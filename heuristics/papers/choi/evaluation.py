"""A solution is a job order per stage (Section 3.2.1 a): its times, its tardy jobs and its surrogate objectives."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from hfs_opt.core.calendars import Calendars
from hfs_opt.core.shop import NO_DUE, Ints, Shop
from hfs_opt.core.timetable import Timetable
from hfs_opt.core.timing import ready_time
from hfs_opt.heuristics.compiling import inlined, kernel, subroutine
from hfs_opt.heuristics.decoding import arrays
from hfs_opt.heuristics.decoding.arrays import PartialSchedule, ShopArrays
from hfs_opt.heuristics.decoding.placing import place_next

Score = tuple[int, float]
"""The number of tardy jobs, and the surrogate objective that breaks its ties. Less is better."""


class Surrogate(IntEnum):
    """Section 3.2.1 c, numbered as in TS0 to TS3."""

    NONE = 0
    MINIMUM_TARDINESS = 1
    MEAN_TARDINESS = 2
    MEAN_EARLINESS = 3


class Timing(NamedTuple):
    """The shop's data, and the times of the solution that was timed last."""

    times: Ints
    """[stage, job]"""
    machine_counts: Ints
    due: Ints
    ready: Ints
    """[stage, job]. One more row holds the ends at the last stage."""
    free: Ints
    """When the machines of the stage in hand are free, earliest first."""
    longest_flow: Ints
    """By stage: the longest time from a job's arrival to its end."""
    longest_flow_position: Ints
    calendars: Calendars
    """Without breaks, so any machine's serves."""


def new_timing(shop: Shop) -> Timing:
    return Timing(
        times=np.array(shop.shortest.T, order="C"),
        machine_counts=np.diff(shop.first_machine),
        due=shop.due.copy(),
        ready=np.tile(shop.release, (shop.stage_count + 1, 1)),
        free=np.zeros(shop.machine_count, np.int64),
        longest_flow=np.zeros(shop.stage_count, np.int64),
        longest_flow_position=np.zeros(shop.stage_count, np.int64),
        calendars=shop.calendars,
    )


@subroutine
def retime(timing: Timing, orders: Ints, first_stage: int) -> None:
    """Times the stages from `first_stage` on: each job in turn takes the earliest available machine."""
    for stage in range(first_stage, len(orders)):
        free = timing.free[: timing.machine_counts[stage]]
        for machine in range(len(free)):
            free[machine] = 0
        order, times, ready, ends = orders[stage], timing.times[stage], timing.ready[stage], timing.ready[stage + 1]
        longest, longest_position = 0, 0
        for position in range(len(order)):
            job = np.uint64(order[position])  # Unsigned, so that indexing skips the test for a negative index.
            ends[job] = _occupy_earliest(timing, free, ready[job], times[job]) if times[job] else ready[job]
            if ends[job] - ready[job] > longest:
                longest, longest_position = ends[job] - ready[job], position
        timing.longest_flow[stage], timing.longest_flow_position[stage] = longest, longest_position


@inlined
def _occupy_earliest(timing: Timing, free: Ints, ready: int, time: int) -> int:
    """Returns the job's end, and sorts that into `free` without a branch."""
    end = carried = ready_time(timing.calendars, 0, free[0], ready, 0, True) + time
    for machine in range(1, len(free)):
        free[machine - 1], carried = min(carried, free[machine]), max(carried, free[machine])
    free[len(free) - 1] = carried
    return int(end)


@subroutine
def score(timing: Timing, surrogate: int, scale: int) -> Score:
    """Surrogates are in the user's unit of time, since annealing sets their changes against its temperature."""
    ends = timing.ready[len(timing.times)]
    tardy, least_tardiness, tardiness, earliness = 0, NO_DUE, 0.0, 0.0
    for job in range(len(ends)):
        lateness = ends[job] - timing.due[job]
        tardy += lateness > 0
        least_tardiness = min(least_tardiness, lateness if lateness > 0 else NO_DUE)
        tardiness += max(lateness, 0)
        earliness += max(-lateness, 0) if timing.due[job] != NO_DUE else 0
    if surrogate == Surrogate.MINIMUM_TARDINESS:
        return tardy, least_tardiness / scale if tardy else 0.0
    if surrogate == Surrogate.MEAN_TARDINESS:
        return tardy, tardiness / scale / len(ends)
    if surrogate == Surrogate.MEAN_EARLINESS:
        return tardy, -earliness / scale / len(ends)
    return tardy, 0.0


def timetable_of(shop: Shop, orders: Ints) -> Timetable:
    """The solution's schedule, with its machines named. Of machines that are free equally early, the first is taken."""
    shop_arrays = arrays.shop_arrays(shop)
    schedule = arrays.empty_schedule(shop_arrays)
    _place_all(shop_arrays, schedule, orders)
    return arrays.timetable_of(schedule)


@kernel
def _place_all(shop: ShopArrays, schedule: PartialSchedule, orders: Ints) -> None:
    for stage in range(len(orders)):
        for job in orders[stage]:
            if shop.shortest[job, stage]:
                earliest = shop.stages[stage].first_machine
                for machine in range(earliest + 1, shop.stages[stage].stop_machine):
                    if schedule.machines[machine].free < schedule.machines[earliest].free:
                        earliest = machine
                place_next(shop, schedule, job, stage, earliest)
