"""The kernel that anneals job orders and their overrides, 32 neighbours at a step."""

import math
from typing import Any

import numpy as np

from hfs_opt.core.shop import NONE, Ints
from hfs_opt.heuristics import tuning
from hfs_opt.heuristics.compiling import inlined, kernel
from hfs_opt.heuristics.decoding.lane_shop import LaneShop
from hfs_opt.heuristics.decoding.orders import copy_into
from hfs_opt.heuristics.decoding.overrides import ENTRY, JOB, JUMPS, LOW_BITS, STAGE, Overrides
from hfs_opt.heuristics.lanes.numba_type import LANES
from hfs_opt.heuristics.random_numbers import Rng, below, uniform
from hfs_opt.heuristics.records import Records
from hfs_opt.heuristics.search.annealing import AnnealingState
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


@kernel
def anneal_orders(
    shop: LaneShop,
    overrides: Overrides,
    near: Neighbours,
    order: Ints,
    best: tuple[Ints, Any],
    states: Records[AnnealingState],
    rng: Rng,
    steps: int,
) -> None:
    """`best` gets the order and the override table of the best neighbour seen."""
    state, (best_order, best_table), cut = states[0], best, 0
    for step in range(steps):
        if shop.identical and step % tuning.STEPS_PER_CUT == 0:
            cut = max(0, below(rng, len(order) + tuning.CUT_WIDTH - 2) - tuning.CUT_WIDTH)
        for lane in range(LANES):
            _draw_neighbour(shop, overrides, near, lane, order, cut, rng)
        if state.energy == math.inf:  # The very first step also scores the start itself.
            set_move(near.moves, 0, order, cut, cut, SWAP)
            overrides.trials[STAGE, 0] = NONE
        score(shop, overrides, near, order, cut, step % tuning.STEPS_PER_CUT == 0)
        for lane in range(LANES):
            if near.scores[COST, lane] < state.best_cost:
                state.best_cost = near.scores[COST, lane]
                copy_into(best_order, order)
                for stage in range(len(best_table)):
                    copy_into(best_table[stage], overrides.table[stage])
                make_move(near.moves, overrides.trials, lane, best_order, best_table)
        limit = state.energy - state.temperature * math.log(uniform(rng))
        chosen = _choose(
            overrides, near.scores[ENERGY], state.energy, limit, tuning.OVERRIDE_PENALTY * state.temperature
        )
        if chosen != NONE:
            state.climbs += near.scores[ENERGY, chosen] > state.energy
            state.energy = near.scores[ENERGY, chosen]
            make_move(near.moves, overrides.trials, chosen, order, overrides.table)


@inlined
def _choose(overrides: Overrides, energies: Any, current: float, limit: float, penalty: float) -> int:
    """Of the lanes within the limit, the best if it improves, and else the first."""
    chosen, to_beat = NONE, current
    for lane in range(LANES):
        energy = energies[lane]
        passes = energy <= limit - penalty or (energy <= limit and not _adds_override(overrides, lane))
        if passes and (chosen == NONE or energy < to_beat):
            chosen, to_beat = lane, min(to_beat, energy)
    return chosen


@inlined
def _adds_override(overrides: Overrides, lane: int) -> bool:
    stage, job = overrides.trials[STAGE, lane], overrides.trials[JOB, lane]
    return bool(stage != NONE and overrides.trials[ENTRY, lane] > overrides.table[stage, job])


@inlined
def _draw_neighbour(
    shop: LaneShop, overrides: Overrides, near: Neighbours, lane: int, order: Ints, cut: int, rng: Rng
) -> None:
    jobs = len(order)
    low = cut + below(rng, min(tuning.CUT_WIDTH, jobs - cut) if shop.identical else jobs)
    overrides.trials[STAGE, lane] = NONE
    if overrides.enabled and uniform(rng) < tuning.OVERRIDE_MOVE_SHARE:
        _draw_override(shop, overrides, lane, order[low], rng)
        if overrides.trials[STAGE, lane] != NONE:
            set_move(near.moves, lane, order, low, low, SWAP)
            return
    low = max(0, min(low, jobs - 2))
    room = jobs - 1 - low
    high = min(jobs - 1, low + 1 + below(rng, room if below(rng, 2) else min(room, tuning.NEAR)))
    kind = below(rng, 4)
    set_move(near.moves, lane, order, low, high, SWAP if kind < 2 else LOW_MOVES_UP if kind == 2 else HIGH_MOVES_DOWN)


@inlined
def _draw_override(shop: LaneShop, overrides: Overrides, lane: int, job: int, rng: Rng) -> None:
    """Draws a machine. The job is then pinned to it, freed from its pin, or its jump there is toggled."""
    machine = below(rng, len(shop.machines))
    at = shop.machines[machine].stage
    stage, entry = shop.stages[at], np.int64(overrides.table[at, job])
    if not shop.lookups[machine, job]:
        return
    if stage.machines_differ and (not stage.may_jump or below(rng, 2)):
        entry = entry & JUMPS if entry & LOW_BITS and below(rng, 4) else (entry & JUMPS) | (machine + 1)
    elif stage.may_jump:
        entry ^= JUMPS
    else:
        return
    overrides.trials[STAGE, lane], overrides.trials[JOB, lane], overrides.trials[ENTRY, lane] = at, job, entry
