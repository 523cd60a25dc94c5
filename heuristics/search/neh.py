"""NEH's insertion step on the vector decoders."""

import numpy as np

from hfs_opt.core.shop import Ints
from hfs_opt.heuristics import tuning
from hfs_opt.heuristics.decoding.lane_shop import LaneShop
from hfs_opt.heuristics.decoding.overrides import Overrides
from hfs_opt.heuristics.lanes.numba_type import LANES
from hfs_opt.heuristics.search.neighbours import (
    ENERGY,
    HIGH,
    HIGH_MOVES_DOWN,
    JOB_AT_HIGH,
    JOB_AT_LOW,
    LOW,
    SLIDE,
    Neighbours,
    score,
)


def insert_last_job(shop: LaneShop, overrides: Overrides, near: Neighbours, order: Ints) -> None:
    """Moves the order's last job to its best place; of equals, the first."""
    last, job, moves = len(order) - 1, order[-1], near.moves
    cut = max(0, len(order) - tuning.NEH_DEPTH)
    moves[HIGH], moves[SLIDE], moves[JOB_AT_LOW] = last, HIGH_MOVES_DOWN, job
    energies = []
    for lowest in range(cut, len(order), LANES):
        moves[LOW] = np.arange(lowest, lowest + LANES).clip(max=last)
        moves[JOB_AT_HIGH] = np.where(moves[LOW] == last, job, order[last - 1])
        score(shop, overrides, near, order, cut, lowest == cut)
        energies.append(near.scores[ENERGY].copy())
    best = cut + int(np.argmin(energies))
    order[best:] = np.roll(order[best:], 1)
