"""From a first-stage sequence to a schedule (Section 3.1), and the best of a job's moves within a sequence."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hfs_opt.core.run import Run
from hfs_opt.core.shop import NONE, Ints
from hfs_opt.core.timetable import Timetable
from hfs_opt.heuristics.compiling import inlined, kernel, subroutine
from hfs_opt.heuristics.decoding.arrays import PartialSchedule, ShopArrays, empty_schedule, shop_arrays, timetable_of
from hfs_opt.heuristics.decoding.orders import copy_into, shift, sort_jobs, swap
from hfs_opt.heuristics.decoding.placing import clear, earliest_end_machine, earliest_start, place
from hfs_opt.heuristics.decoding.scoring import schedule_cost

# About 20 ms of decoding, counted in jobs × machines.
_WORK_PER_CALL = 2_000_000


class Candidate(NamedTuple):
    """A first-stage sequence, and its cost under the better of the FIFO and the permutation rule."""

    cost: float
    sequence: Ints


class Sequencer:
    """Schedules sequences of all or some of a run's jobs."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.arrays = shop_arrays(run.shop)
        self._schedule = empty_schedule(self.arrays)
        self._queue = np.empty(run.shop.job_count, np.int64)

    def rate(self, sequence: Ints) -> Candidate:
        return self.best_move(sequence, 0, np.zeros(1, np.int64), interchange=False)

    def timetable(self, sequence: Ints) -> Timetable:
        """The schedule under the better rule; of equals, under FIFO."""
        self.rate(sequence)
        return timetable_of(self._schedule)

    def best_move(self, sequence: Ints, source: int, targets: Ints, *, interchange: bool) -> Candidate:
        """The best of shifting the job at `source` to each target, or of interchanging them; of equals, the first."""
        best = Candidate(math.inf, sequence)
        for some in self._portions(targets):
            moved = sequence.copy()
            cost = _make_best_move(self.arrays, self._schedule, self._queue, moved, source, some, interchange)
            if cost < best.cost:
                best = Candidate(cost, moved)
        return best

    def _portions(self, targets: Ints) -> Iterator[Ints]:
        size = max(1, _WORK_PER_CALL // self.run.shop.times.size)
        for first in range(0, len(targets), size):
            if first and self.run.should_stop():
                return
            yield targets[first : first + size]


@kernel
def _make_best_move(
    shop: ShopArrays,
    schedule: PartialSchedule,
    queue: Ints,
    sequence: Ints,
    source: int,
    targets: Ints,
    interchange: bool,
) -> float:
    """Leaves the best move made in `sequence`, and its times in `schedule`. Returns its cost."""
    best_cost, best_target, best_is_fifo = math.inf, source, True
    for target in targets:
        _move(sequence, source, target, interchange)
        for rule in range(2):
            cost = _schedule(shop, schedule, queue, sequence, rule == 0)
            if cost < best_cost:
                best_cost, best_target, best_is_fifo = cost, target, rule == 0
        _move(sequence, target, source, interchange)
    _move(sequence, source, best_target, interchange)
    return _schedule(shop, schedule, queue, sequence, best_is_fifo)


@inlined
def _move(sequence: Ints, source: int, target: int, interchange: bool) -> None:
    if interchange:
        swap(sequence, source, target)
    else:
        shift(sequence, source, target)


@subroutine
def _schedule(shop: ShopArrays, schedule: PartialSchedule, room: Ints, sequence: Ints, fifo: bool) -> float:
    """Later stages take the jobs as they arrive (FIFO; ties as at the stage before) or as the first did."""
    _clear_for(shop, schedule, sequence)
    queue = room[: len(sequence)]
    for stage in range(len(shop.stages)):
        if stage == 0 or not fifo:
            copy_into(queue, sequence)
        else:
            sort_jobs(queue, schedule.arrival, False)
        if shop.stages[stage].keep_order:
            _sort_by_start(schedule, queue, stage - 1)
        _assign_greedily(shop, schedule, stage, queue)
    return schedule_cost(shop, schedule)


@inlined
def _clear_for(shop: ShopArrays, schedule: PartialSchedule, sequence: Ints) -> None:
    """Jobs that a partial sequence leaves out end at time 0, and so cost nothing."""
    clear(shop, schedule)
    if len(sequence) < len(shop.jobs):
        for job in range(len(shop.jobs)):
            schedule.arrival[job] = 0
            for stage in range(len(shop.stages)):
                operation = schedule.operations[job, stage]
                operation.machine, operation.start, operation.end = NONE, 0, 0
        for job in sequence:
            schedule.arrival[job] = shop.jobs[job].release


@inlined
def _sort_by_start(schedule: PartialSchedule, queue: Ints, stage: int) -> None:
    for position in range(1, len(queue)):
        start, at = schedule.operations[queue[position], stage].start, position
        while at and schedule.operations[queue[at - 1], stage].start > start:
            at -= 1
        shift(queue, position, at)


@inlined
def _assign_greedily(shop: ShopArrays, schedule: PartialSchedule, stage: int, queue: Ints) -> None:
    """The paper only names the aim of its greedy step. Here a job takes the machine that finishes it first."""
    not_before = 0
    for job in queue:
        if shop.shortest[job, stage]:
            machine = earliest_end_machine(shop, schedule, stage, job, not_before)
            start = max(not_before, earliest_start(shop, schedule, machine, job))
            place(schedule, job, stage, machine, start, start + shop.times[job, machine])
            if shop.stages[stage].keep_order:
                not_before = start
