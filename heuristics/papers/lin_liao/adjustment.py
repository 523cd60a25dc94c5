"""The adjusted sequences (Section 3.1)."""

from collections.abc import Callable

from hfs_opt.core.shop import Ints
from hfs_opt.heuristics.compiling import inlined, kernel
from hfs_opt.heuristics.decoding.arrays import PartialSchedule, ShopArrays
from hfs_opt.heuristics.decoding.orders import swap
from hfs_opt.heuristics.papers.lin_liao.dispatching import Cutters, Workspace, dispatch, position_ranges


def adjust(space: Workspace, sequence: Ints, due: Ints, one_exchange: bool, should_stop: Callable[[], bool]) -> Ints:
    """The next adjusted sequence.

    The paper only names its "pairwise comparison". Here it is one sweep over all pairs of positions whose jobs have
    the same due date; each exchange that shortens the makespan is kept at once. `one_exchange` stops at the first.
    """
    adjusted = sequence.copy()
    for first, stop in position_ranges(len(sequence), should_stop):
        if _compare_pairs(*space, adjusted, due, first, stop, one_exchange):
            break
    return adjusted


@inlined
def _makespan(schedule: PartialSchedule) -> int:
    latest = 0
    for end in schedule.arrival:
        latest = max(latest, end)
    return latest


@kernel
def _compare_pairs(
    shop: ShopArrays,
    schedule: PartialSchedule,
    cutters: Cutters,
    sequence: Ints,
    due: Ints,
    first: int,
    stop: int,
    one_exchange: bool,
) -> bool:
    """Returns whether the sweep has ended early."""
    dispatch(shop, schedule, cutters, sequence)
    shortest = _makespan(schedule)
    for left in range(first, stop):
        for right in range(left + 1, len(sequence)):
            if due[sequence[left]] == due[sequence[right]]:
                swap(sequence, left, right)
                dispatch(shop, schedule, cutters, sequence)
                if _makespan(schedule) >= shortest:
                    swap(sequence, left, right)
                elif one_exchange:
                    return True
                else:
                    shortest = _makespan(schedule)
    return False
