"""The kernel that anneals job orders and their tweaks, 32 neighbours at a step."""

import math
from typing import Any

import numpy as np

from hfs_opt.core.shop import NONE, Ints
from hfs_opt.heuristics.compiling import inlined, kernel
from hfs_opt.heuristics.decoding.arrays import Records
from hfs_opt.heuristics.decoding.chance import Dice, below, uniform
from hfs_opt.heuristics.decoding.lane_shop import LaneShop
from hfs_opt.heuristics.decoding.lane_type import LANES
from hfs_opt.heuristics.decoding.orders import copy_into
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
_TWEAK_SHARE = 0.75
# What a new tweak must earn, in temperatures. Idle ones would pile up, and spoil the moves of the order.
_TWEAK_TOLL = 2.0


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
        limit = state.energy - state.temperature * math.log(uniform(dice))
        chosen = _choose(tweaks, near.scores[ENERGY], state.energy, limit, _TWEAK_TOLL * state.temperature)
        if chosen != NONE:
            state.climbs += near.scores[ENERGY, chosen] > state.energy
            state.energy = near.scores[ENERGY, chosen]
            make_move(near.moves, tweaks.trials, chosen, order, tweaks.table)


@inlined
def _choose(tweaks: Tweaks, energies: Any, current: float, limit: float, toll: float) -> int:
    """Of the lanes within the limit, the best if it improves, and else the first."""
    chosen, to_beat = NONE, current
    for lane in range(LANES):
        energy = energies[lane]
        passes = energy <= limit - toll or (energy <= limit and not _adds_tweak(tweaks, lane))
        if passes and (chosen == NONE or energy < to_beat):
            chosen, to_beat = lane, min(to_beat, energy)
    return chosen


@inlined
def _adds_tweak(tweaks: Tweaks, lane: int) -> bool:
    stage, job = tweaks.trials[STAGE, lane], tweaks.trials[JOB, lane]
    return bool(stage != NONE and tweaks.trials[ENTRY, lane] > tweaks.table[stage, job])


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
