"""The ways to deal a hand of four jobs out to two machines, one in each lane.

A deal lists the hand's places in their new order. The first machine gets so many of them, and the second the others.
"""

from collections.abc import Sequence
from functools import cache
from itertools import permutations

import numpy as np

from hfs_opt.heuristics.lanes.arithmetic import Table, lane_table
from hfs_opt.heuristics.lanes.numba_type import LANES

HAND = 4
SPLIT = HAND
"""The row of a menu that says how many jobs the first machine gets."""
MENU_ROWS = HAND + 1

# The menus. The first three are for hands with two, three and four jobs from the first machine.
MENUS_FOR_PAIRS = MENU_FOR_ONE_MACHINE = 3

_Deal = tuple[int, ...]


@cache
def menus() -> Table:
    """One below the other. Lane 0 of each changes nothing, and the other lanes change the least."""
    deals = [(*order, split) for order in permutations(range(HAND)) for split in range(HAND + 1)]
    on_one_machine = [deal for deal in deals if deal[SPLIT] == HAND]
    rows = [*(_menu(deals, from_first) for from_first in range(HAND // 2, HAND + 1)), _menu(on_one_machine, HAND)]
    table = lane_table(len(rows) * MENU_ROWS)
    table[:] = np.vstack(rows)
    return table


def _menu(deals: Sequence[_Deal], from_first: int) -> Table:
    before = _places((*range(HAND), from_first))

    def change(deal: _Deal) -> int:
        """Twice the jobs with a new predecessor, and the places by which all jobs move."""
        return sum(
            2 * (predecessor != before[job][0]) + abs(rank - before[job][1])
            for job, (predecessor, rank) in _places(deal).items()
        )

    return np.resize(sorted(deals, key=change), (LANES, MENU_ROWS)).T


def _places(deal: _Deal) -> dict[int, tuple[int, int]]:
    """Each job's predecessor, which is negative for a machine, and its rank on the machine."""
    sequences = deal[: deal[SPLIT]], deal[deal[SPLIT] : HAND]
    return {
        job: (sequence[rank - 1] if rank else -1 - side, rank)
        for side, sequence in enumerate(sequences)
        for rank, job in enumerate(sequence)
    }
