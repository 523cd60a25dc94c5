"""From a sequence at stage 1 to a schedule (Section 3.2)."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from hfs_opt.core.shop import NO_DUE, NONE, Ints, Shop
from hfs_opt.core.timetable import Timetable
from hfs_opt.heuristics.compiling import inlined, kernel
from hfs_opt.heuristics.decoding.arrays import PartialSchedule, ShopArrays, empty_schedule, shop_arrays, timetable_of
from hfs_opt.heuristics.decoding.placing import clear, place_next

DISPATCHING = {"fifo": 0, "lpt": -1, "spt": 1}
"""What a job's second-stage time is multiplied by to give its rank in the queue."""
# Kernels return to Python after about so many placed jobs, so that a stop is noticed.
_JOBS_PER_CALL = 500_000


class Cutters(NamedTuple):
    """The queue at stage 2."""

    rank: Ints
    """By job. Of the jobs that wait, the lowest rank goes next; of equals, the one that came first."""
    head: Ints
    """By machine: the position in the sequence before which it has nothing left to do."""


Workspace = tuple[ShopArrays, PartialSchedule, Cutters]


def workspace(shop: Shop, dispatching: str) -> Workspace:
    arrays = shop_arrays(shop)
    cutters = Cutters(DISPATCHING[dispatching] * shop.shortest[:, 1], np.zeros(shop.machine_count, np.int64))
    return arrays, empty_schedule(arrays), cutters


@inlined
def _is_open(shop: ShopArrays, schedule: PartialSchedule, job: int, machine: int) -> bool:
    return bool(shop.times[job, machine] > 0 and schedule.operations[job, 1].machine == NONE)


@inlined
def _next_cutter(shop: ShopArrays, schedule: PartialSchedule, cutters: Cutters, sequence: Ints) -> tuple[int, int]:
    """The cutter that can take a job soonest, and when."""
    chosen, soonest = NONE, NO_DUE
    for machine in range(1, len(shop.machines)):
        head = cutters.head[machine]
        while head < len(sequence) and not _is_open(shop, schedule, sequence[head], machine):
            head += 1
        cutters.head[machine] = head
        if head < len(sequence):
            moment = max(schedule.machines[machine].free, schedule.arrival[sequence[head]])
            if moment < soonest:
                chosen, soonest = machine, moment
    return chosen, soonest


@inlined
def _next_job(
    shop: ShopArrays, schedule: PartialSchedule, cutters: Cutters, sequence: Ints, machine: int, moment: int
) -> int:
    chosen = sequence[cutters.head[machine]]
    for position in range(cutters.head[machine] + 1, len(sequence)):
        job = sequence[position]
        if schedule.operations[job, 0].end > moment:
            break
        if cutters.rank[job] < cutters.rank[chosen] and _is_open(shop, schedule, job, machine):
            chosen = job
    return int(chosen)


@kernel
def dispatch(shop: ShopArrays, schedule: PartialSchedule, cutters: Cutters, sequence: Ints) -> None:
    """The calender follows the sequence. A cutter never idles while a job that it can take waits."""
    clear(shop, schedule)
    for job in sequence:
        place_next(shop, schedule, job, 0, 0)
        schedule.operations[job, 1].machine = NONE
    for machine in range(len(cutters.head)):
        cutters.head[machine] = 0
    for _ in range(len(sequence)):
        machine, moment = _next_cutter(shop, schedule, cutters, sequence)
        place_next(shop, schedule, _next_job(shop, schedule, cutters, sequence, machine, moment), 1, machine)


def timetable_for(space: Workspace, sequence: Ints) -> Timetable:
    dispatch(*space, sequence)
    return timetable_of(space[1])


def position_ranges(job_count: int, should_stop: Callable[[], bool]) -> Iterator[tuple[int, int]]:
    """A sequence's positions, in portions for a kernel that schedules up to `job_count` sequences for each."""
    step = max(1, _JOBS_PER_CALL // job_count**2)
    for first in range(0, job_count, step):
        if should_stop():
            return
        yield first, min(first + step, job_count)
