"""32 neighbours of a job order: how they are written down, scored and made real."""

from typing import Any, NamedTuple

import numpy as np

from hfs_opt.core.shop import NONE, Ints
from hfs_opt.heuristics.compiling import inlined, kernel
from hfs_opt.heuristics.decoding.general import decode_general
from hfs_opt.heuristics.decoding.identical import decode_identical
from hfs_opt.heuristics.decoding.lane_shop import LaneShop
from hfs_opt.heuristics.decoding.orders import shift, swap
from hfs_opt.heuristics.decoding.overrides import ENTRY, JOB, STAGE, Overrides
from hfs_opt.heuristics.lanes.arithmetic import Lanes, lane_table, load, spread, store, to_floats, where

# The rows of `moves`. A move changes the positions from LOW to HIGH.
LOW, HIGH, SLIDE, JOB_AT_LOW, JOB_AT_HIGH = range(5)
# A SLIDE says where the positions between take their job from.
HIGH_MOVES_DOWN, SWAP, LOW_MOVES_UP = -1, 0, 1
# The rows of `scores`.
COST, ENERGY = range(2)


class Neighbours(NamedTuple):
    """Tables with a column per lane."""

    moves: Any
    scores: Any
    keys: Any
    state: Any
    second_state: Any
    """The state after the unchanged prefix or, in the general decoder, each machine's last family."""


def new_neighbours(shop: LaneShop, jobs: int) -> Neighbours:
    rows = len(shop.machines) + len(shop.stages)
    return Neighbours(lane_table(5), lane_table(2, np.float32), lane_table(jobs), lane_table(rows), lane_table(rows))


@inlined
def set_move(moves: Any, lane: int, order: Ints, low: int, high: int, slide: int) -> None:
    moves[LOW, lane], moves[HIGH, lane], moves[SLIDE, lane] = low, high, slide
    moves[JOB_AT_LOW, lane] = order[min(low + 1, high) if slide == LOW_MOVES_UP else high]
    moves[JOB_AT_HIGH, lane] = order[max(high - 1, low) if slide == HIGH_MOVES_DOWN else low]


@inlined
def make_move(moves: Any, trials: Any, lane: int, order: Ints, override_table: Any) -> None:
    low, high, slide = int(moves[LOW, lane]), int(moves[HIGH, lane]), moves[SLIDE, lane]
    if slide == SWAP:
        swap(order, low, high)
    else:
        shift(order, low if slide == LOW_MOVES_UP else high, high if slide == LOW_MOVES_UP else low)
    if trials[STAGE, lane] != NONE:
        override_table[trials[STAGE, lane], trials[JOB, lane]] = trials[ENTRY, lane]


@kernel
def score(shop: LaneShop, overrides: Overrides, near: Neighbours, order: Ints, cut: int, new_prefix: bool) -> None:
    """Fills `near.scores`. No neighbour differs within `order[:cut]`, so that part is decoded only when it is new."""
    keys, prefix = near.keys[: len(order)], near.second_state
    if shop.identical:
        # One call for both passes, since each call is a copy of the decoder to compile.
        for is_whole in range(not new_prefix, 2):
            state, first, stop = (near.state, cut, len(order)) if is_whole else (prefix, 0, cut)
            for row in range(len(state)):
                store(state, row, load(prefix, row) if is_whole else spread(0))
            _write_orders(near, order, first, stop)
            decode_identical(shop, overrides, keys[:stop], first, state, is_whole == 1)
        cost, energy = _makespan_and_energy(shop, near.state, 0.5 if overrides.enabled else 1.0)
    else:
        _write_orders(near, order, 0, len(order))
        cost, energy = decode_general(shop, overrides, keys, near.state, near.second_state)
    store(near.scores, COST, cost)
    store(near.scores, ENERGY, energy)


@inlined
def _write_orders(near: Neighbours, order: Ints, first: int, stop: int) -> None:
    low, high, slide = load(near.moves, LOW), load(near.moves, HIGH), load(near.moves, SLIDE)
    for position in range(first, stop):
        before, here, after = order[max(position - 1, 0)], order[position], order[min(position + 1, len(order) - 1)]
        slid = where(slide == LOW_MOVES_UP, after, where(slide == HIGH_MOVES_DOWN, before, here))
        job = where((low < position) & (high > position), slid, here)
        job = where(low == position, load(near.moves, JOB_AT_LOW), job)
        store(near.keys, position, where(high == position, load(near.moves, JOB_AT_HIGH), job))


@inlined
def _makespan_and_energy(shop: LaneShop, state: Any, smoothing: float) -> tuple[Lanes, Lanes]:
    """The energy leans from the makespan towards the mean end of the last stage's machines, which has fewer ties."""
    first, stop = shop.stages[-1].first_machine, len(shop.machines)
    makespan, total = to_floats(load(state, stop - 1) >> shop.job_bits), spread(0.0)
    for machine in range(first, stop):
        total = total + to_floats(load(state, machine) >> shop.job_bits)
    energy = makespan * (1 - smoothing) + total * (smoothing / (stop - first))
    # On a coarse shop, the weight turns its steps back into ticks.
    return makespan * shop.terms[0].weight, energy * shop.terms[0].weight
