"""The improvement heuristics of Section 3.3, which move the tardy jobs."""

from typing import NamedTuple

import numpy as np

from hfs_opt.core.shop import Ints
from hfs_opt.core.timetable import job_ends
from hfs_opt.heuristics.papers.jungwattanakit.sequencer import Candidate, Sequencer
from hfs_opt.heuristics.random_numbers import Rng, below, new_rng


class Moves(NamedTuple):
    interchange: bool
    """Pairwise interchanges, or else shift moves."""
    to_all: bool
    """To all other positions, or else to two random ones."""


def improve(sequencer: Sequencer, start: Candidate, moves: Moves) -> Candidate:
    """The best of the start and its neighbours. The paper takes that as the result, so there is one pass."""
    shop, best = sequencer.run.shop, start
    tardy = job_ends(shop, sequencer.timetable(start.sequence)) > shop.due
    positions, rng = np.arange(shop.job_count, dtype=np.int64), new_rng(sequencer.run.seed)
    for source in positions[tardy[start.sequence]].tolist():
        if sequencer.run.should_stop():
            break
        targets = positions[positions != source] if moves.to_all else left_and_right(rng, source, shop.job_count)
        neighbour = sequencer.best_move(start.sequence, source, targets, interchange=moves.interchange)
        if neighbour.cost < best.cost:
            best = neighbour
    return best


def left_and_right(rng: Rng, source: int, count: int) -> Ints:
    """The paper's two random positions, read as one on each side of the job, where there is one."""
    sides = (range(source), range(source + 1, count))
    with np.errstate(over="ignore"):  # The generator wraps around by design.
        return np.array([side[below(rng, len(side))] for side in sides if side], np.int64)
