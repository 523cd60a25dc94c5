"""The recursive alteration procedure (Section 3.3), which moves jobs forward in a sequence.

Its prose describes a tabu search, and its numbered steps a descent in which the tabu list has nothing to do. Both
minimise the instance's objective, which for the plant is the paper's WTmax.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hfs_opt.core.shop import NONE, Ints
from hfs_opt.heuristics.compiling import inlined, kernel
from hfs_opt.heuristics.decoding.arrays import PartialSchedule, ShopArrays
from hfs_opt.heuristics.decoding.orders import copy_into, shift
from hfs_opt.heuristics.decoding.scoring import schedule_cost
from hfs_opt.heuristics.papers.lin_liao.dispatching import Cutters, Workspace, dispatch, position_ranges

TABU_LENGTH = 7
ITERATIONS = 7


class TabuList(NamedTuple):
    """Seven sequences, as a ring."""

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


def tabu_search(space: Workspace, sequence: Ints, should_stop: Callable[[], bool]) -> Ints:
    """The prose: seven moves, each to the best neighbour that was not accepted before, even if that is worse."""
    current, tabu = sequence.copy(), TabuList.empty(len(sequence))
    best, least = sequence, _cost(*space, sequence)
    for _ in range(ITERATIONS):
        portions = position_ranges(len(sequence), should_stop)
        moves = [_best_forward_move(*space, current, tabu, first, stop) for first, stop in portions]
        cost, source, target = min(moves, default=(math.inf, NONE, NONE))
        if source == NONE:
            break
        shift(current, source, target)
        make_tabu(tabu, current)
        if cost < least:
            best, least = current.copy(), cost
        if least == 0:
            break
    return best


@kernel
def _cost(shop: ShopArrays, schedule: PartialSchedule, cutters: Cutters, sequence: Ints) -> float:
    dispatch(shop, schedule, cutters, sequence)
    return schedule_cost(shop, schedule)


@kernel
def _best_forward_move(
    shop: ShopArrays, schedule: PartialSchedule, cutters: Cutters, sequence: Ints, tabu: TabuList, first: int, stop: int
) -> tuple[float, int, int]:
    """The cost, source and target of the best move of a job from `first` up to `stop`; of equals, the first."""
    least, best_source, best_target = math.inf, NONE, NONE
    for source in range(first, stop):
        for target in range(source):
            shift(sequence, source, target)
            cost = math.inf if is_tabu(tabu, sequence) else _cost(shop, schedule, cutters, sequence)
            if cost < least:
                least, best_source, best_target = cost, source, target
            shift(sequence, target, source)
    return least, best_source, best_target


def descent(space: Workspace, sequence: Ints, should_stop: Callable[[], bool]) -> Ints:
    """Steps 1 to 5: up to seven passes over the jobs, which keep a move only if it is better."""
    altered, tabu = sequence.copy(), TabuList.empty(len(sequence))
    for _ in range(ITERATIONS):
        before = altered.copy()
        for first, stop in position_ranges(len(sequence), should_stop):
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
    least = _cost(shop, schedule, cutters, sequence)
    for source in range(first, stop):
        if least == 0:
            return
        best_target = source
        for target in range(source):
            shift(sequence, source, target)
            if not is_tabu(tabu, sequence):
                make_tabu(tabu, sequence)
                cost = _cost(shop, schedule, cutters, sequence)
                if cost < least:
                    least, best_target = cost, target
            shift(sequence, target, source)
        shift(sequence, source, best_target)
