"""Kernels that search over job orders and their tweaks, 32 neighbours at a step."""

import math
from typing import Any

import numpy as np

from hfs_opt.core.shop import NONE, Ints
from hfs_opt.heuristics.compiling import inlined, kernel
from hfs_opt.heuristics.decoding.arrays import Records
from hfs_opt.heuristics.decoding.chance import Dice, below, uniform
from hfs_opt.heuristics.decoding.lane_shop import LaneShop
from hfs_opt.heuristics.decoding.lane_type import LANES
from hfs_opt.heuristics.decoding.orders import copy_into, shift
from hfs_opt.heuristics.decoding.tweaks import ENTRY, JOB, JUMPS, LOW_BITS, STAGE, Tweaks
from hfs_opt.heuristics.search.neighbours import (
    COST,
    ENERGY,
    HIGH_MOVES_DOWN,
    LOW_MOVES_UP,
    SWAP,
    Neighbours,
    make_move,
    score,
    set_move,
)

# So many steps share one unchanged prefix of the order. Their moves begin within so many places after it.
_STEPS_PER_CUT = 8
_CUT_WIDTH = 24
# Half of the moves go no further than this.
_NEAR = 10
_TWEAK_SHARE = 0.7


@kernel
def insert_jobs(
    shop: LaneShop, tweaks: Tweaks, near: Neighbours, order: Ints, first: int, stop: int, depth: int
) -> None:
    """NEH's step for the jobs from `first` to `stop`: each goes to the best of the last `depth` places before it."""
    for last in range(first, stop):
        placed, cut = order[: last + 1], max(0, last + 1 - depth)
        best_position, best_energy = last, math.inf
        for lowest in range(cut, last + 1, LANES):
            for lane in range(LANES):
                set_move(near.moves, lane, placed, min(lowest + lane, last), last, HIGH_MOVES_DOWN)
            score(shop, tweaks, near, placed, cut, lowest == cut)
            for lane in range(LANES):
                if near.scores[ENERGY, lane] < best_energy:
                    best_position, best_energy = min(lowest + lane, last), near.scores[ENERGY, lane]
        shift(order, last, best_position)


@kernel
def anneal_orders(
    shop: LaneShop,
    tweaks: Tweaks,
    near: Neighbours,
    order: Ints,
    best: tuple[Ints, Any],
    tally: Records,
    dice: Dice,
    steps: int,
) -> None:
    """`best` gets the order and the tweak table of the best neighbour seen."""
    state, (best_order, best_table), cut = tally[0], best, 0
    for step in range(steps):
        if shop.identical and step % _STEPS_PER_CUT == 0:
            cut = max(0, below(dice, len(order) + _CUT_WIDTH - 2) - _CUT_WIDTH)
        for lane in range(LANES):
            _draw_neighbour(shop, tweaks, near, lane, order, cut, dice)
        if state.energy == math.inf:  # The very first step also scores the start itself.
            set_move(near.moves, 0, order, cut, cut, SWAP)
            tweaks.trials[STAGE, 0] = NONE
        score(shop, tweaks, near, order, cut, step % _STEPS_PER_CUT == 0)
        for lane in range(LANES):
            if near.scores[COST, lane] < state.best_cost:
                state.best_cost = near.scores[COST, lane]
                copy_into(best_order, order)
                for stage in range(len(best_table)):
                    copy_into(best_table[stage], tweaks.table[stage])
                make_move(near.moves, tweaks.trials, lane, best_order, best_table)
        chosen = _choose(near.scores[ENERGY], state.energy, -state.temperature * math.log(uniform(dice)))
        if chosen != NONE:
            state.climbs += near.scores[ENERGY, chosen] > state.energy
            state.energy = near.scores[ENERGY, chosen]
            make_move(near.moves, tweaks.trials, chosen, order, tweaks.table)


@inlined
def _choose(energies: Any, current: float, allowance: float) -> int:
    """The best lane if it improves, else the first within the allowance."""
    best, first = 0, NONE
    for lane in range(LANES - 1, -1, -1):
        if energies[lane] < energies[best]:
            best = lane
        if energies[lane] <= current + allowance:
            first = lane
    return best if energies[best] < current else first


@inlined
def _draw_neighbour(
    shop: LaneShop, tweaks: Tweaks, near: Neighbours, lane: int, order: Ints, cut: int, dice: Dice
) -> None:
    jobs = len(order)
    low = cut + below(dice, min(_CUT_WIDTH, jobs - cut) if shop.identical else jobs)
    tweaks.trials[STAGE, lane] = NONE
    if tweaks.enabled and uniform(dice) < _TWEAK_SHARE:
        _draw_tweak(shop, tweaks, lane, order[low], dice)
        if tweaks.trials[STAGE, lane] != NONE:
            set_move(near.moves, lane, order, low, low, SWAP)
            return
    low = max(0, min(low, jobs - 2))
    room = jobs - 1 - low
    high = min(jobs - 1, low + 1 + below(dice, room if below(dice, 2) else min(room, _NEAR)))
    kind = below(dice, 4)
    set_move(near.moves, lane, order, low, high, SWAP if kind < 2 else LOW_MOVES_UP if kind == 2 else HIGH_MOVES_DOWN)


@inlined
def _draw_tweak(shop: LaneShop, tweaks: Tweaks, lane: int, job: int, dice: Dice) -> None:
    """Draws a machine. The job is then pinned to it, freed from its pin, or changes its mind about jumping there."""
    machine = below(dice, len(shop.machines))
    at = shop.machines[machine].stage
    stage, entry = shop.stages[at], np.int64(tweaks.table[at, job])
    if not shop.lookups[machine, job]:
        return
    if stage.machines_differ and (not stage.may_jump or below(dice, 2)):
        entry = entry & JUMPS if entry & LOW_BITS and below(dice, 4) else (entry & JUMPS) | (machine + 1)
    elif stage.may_jump:
        entry ^= JUMPS
    else:
        return
    tweaks.trials[STAGE, lane], tweaks.trials[JOB, lane], tweaks.trials[ENTRY, lane] = at, job, entry
