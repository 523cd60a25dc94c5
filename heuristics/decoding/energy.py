"""What annealing minimises: the cost, and a second measure that tells schedules of equal cost apart.

A maximum also feels its runner-up. A count of late or lost jobs also feels how near each job is to the line.
"""

import numpy as np

from hfs_opt.core.shop import NONE, Measure
from hfs_opt.heuristics.compiling import inlined
from hfs_opt.heuristics.decoding.arrays import Board, ShopArrays
from hfs_opt.heuristics.decoding.scoring import overrun, overstay

RUNNER_UP_SHARE = 0.3
# A job that is only just late counts so much less than 1, and one that is only just on time so much more than 0.
LATE_RELIEF = 0.4
TIGHT_BURDEN = 0.1


def typical_time(shop: ShopArrays) -> float:
    """The mean processing time: the scale on which a job is near the line or far from it."""
    return max(1.0, float(shop.shortest.sum()) / max(1, int(np.count_nonzero(shop.shortest))))


@inlined
def board_energy(shop: ShopArrays, board: Board, reach: float) -> tuple[float, float]:
    """The cost and the energy."""
    cost = energy = 0.0
    for term in range(len(shop.terms)):
        term_cost, term_energy = _measure(shop, board, term, reach)
        cost, energy = cost + term_cost, energy + term_energy
    return cost, energy


@inlined
def _measure(shop: ShopArrays, board: Board, term: int, reach: float) -> tuple[float, float]:
    measure, stage = shop.terms[term].measure, shop.terms[term].stage
    cost = energy = runner_up = 0.0
    for job in range(len(shop.jobs)):
        weight, late = shop.stakes[term, job].weight, overrun(shop, board, term, job)
        if measure == Measure.LARGEST:
            cost, runner_up = max(cost, weight * late), max(runner_up, min(cost, weight * late))
        elif measure == Measure.TOTAL:
            cost += weight * late
        elif late:
            cost += weight
            energy += weight * (1 - LATE_RELIEF * reach / (late + reach))
        elif measure == Measure.COUNT and weight:
            end = board.arrival[job] if stage == NONE else board.operations[job, stage].end
            energy += weight * TIGHT_BURDEN * reach / (shop.stakes[term, job].due - end + reach)
    return cost, energy if measure >= Measure.COUNT else cost + RUNNER_UP_SHARE * runner_up


@inlined
def hard_overstay(shop: ShopArrays, board: Board) -> int:
    total = 0
    for window in shop.windows:
        if window.hard:
            for job in range(len(shop.jobs)):
                total += overstay(shop, board, window, job)
    return total
