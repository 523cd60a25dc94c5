"""The adjusted sequences (Section 3.1) and the recursive alteration procedure (Section 3.3)."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from hfs_opt.core.shop import NONE, Ints
from hfs_opt.heuristics.compiling import inlined, kernel
from hfs_opt.heuristics.decoding.arrays import PartialSchedule, ShopArrays
from hfs_opt.heuristics.decoding.orders import copy_into, shift, swap
from hfs_opt.heuristics.decoding.scoring import schedule_cost
from hfs_opt.heuristics.papers.lin_liao.developing import Cutters, Workspace, develop

TABU_LENGTH = 7
MOST_PASSES = 7
# Kernels return to Python after about so many placed jobs, so that a stop is noticed.
_JOBS_PER_CALL = 500_000


def _position_ranges(job_count: int, should_stop: Callable[[], bool]) -> Iterator[tuple[int, int]]:
    step = max(1, _JOBS_PER_CALL // job_count**2)
    for first in range(0, job_count, step):
        if should_stop():
            return
        yield first, min(first + step, job_count)


def adjust(space: Workspace, sequence: Ints, due: Ints, should_stop: Callable[[], bool]) -> Ints:
    """The next adjusted sequence.

    The paper only names its "pairwise comparison". Here it is one sweep over all pairs of positions whose jobs have
    the same due date; each exchange that shortens the makespan is kept at once.
    """
    adjusted = sequence.copy()
    for first, stop in _position_ranges(len(sequence), should_stop):
        _compare_pairs(*space, adjusted, due, first, stop)
    return adjusted


@inlined
def _makespan(schedule: PartialSchedule) -> int:
    latest = 0
    for end in schedule.arrival:
        latest = max(latest, end)
    return latest


@kernel
def _compare_pairs(
    shop: ShopArrays, schedule: PartialSchedule, cutters: Cutters, sequence: Ints, due: Ints, first: int, stop: int
) -> None:
    develop(shop, schedule, cutters, sequence)
    shortest = _makespan(schedule)
    for left in range(first, stop):
        for right in range(left + 1, len(sequence)):
            if due[sequence[left]] == due[sequence[right]]:
                swap(sequence, left, right)
                develop(shop, schedule, cutters, sequence)
                if _makespan(schedule) < shortest:
                    shortest = _makespan(schedule)
                else:
                    swap(sequence, left, right)


class TabuList(NamedTuple):
    """The last seven sequences that were tried, as a ring."""

    sequences: Ints
    oldest: Ints
    """Its one entry is the row to overwrite next."""

    @staticmethod
    def empty(job_count: int) -> "TabuList":
        return TabuList(np.full((TABU_LENGTH, job_count), NONE, np.int64), np.zeros(1, np.int64))


@inlined
def is_tabu(tabu: TabuList, sequence: Ints) -> bool:
    for row in range(TABU_LENGTH):
        same = 0
        while same < len(sequence) and tabu.sequences[row, same] == sequence[same]:
            same += 1
        if same == len(sequence):
            return True
    return False


@inlined
def make_tabu(tabu: TabuList, sequence: Ints) -> None:
    copy_into(tabu.sequences[tabu.oldest[0]], sequence)
    tabu.oldest[0] = (tabu.oldest[0] + 1) % TABU_LENGTH


def alter(space: Workspace, sequence: Ints, should_stop: Callable[[], bool]) -> Ints:
    """Steps 1 to 5. What is minimised is the instance's objective, which for the plant is the paper's WTmax."""
    altered, tabu = sequence.copy(), TabuList.empty(len(sequence))
    for _ in range(MOST_PASSES):
        before = altered.copy()
        for first, stop in _position_ranges(len(sequence), should_stop):
            _move_jobs_forward(*space, altered, tabu, first, stop)
        # Further passes would only repeat this one.
        if np.array_equal(altered, before):
            break
    return altered


@kernel
def _move_jobs_forward(
    shop: ShopArrays, schedule: PartialSchedule, cutters: Cutters, sequence: Ints, tabu: TabuList, first: int, stop: int
) -> None:
    """Steps 3 and 4: each job in turn goes to the best position before its own. Of equals, the first found stays."""
    develop(shop, schedule, cutters, sequence)
    least = schedule_cost(shop, schedule)
    for source in range(first, stop):
        if least == 0:
            return
        best_target = source
        for target in range(source):
            shift(sequence, source, target)
            if not is_tabu(tabu, sequence):
                develop(shop, schedule, cutters, sequence)
                make_tabu(tabu, sequence)
                cost = schedule_cost(shop, schedule)
                if cost < least:
                    least, best_target = cost, target
            shift(sequence, target, source)
        shift(sequence, source, best_target)
