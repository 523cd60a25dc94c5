"""Kernels that search over job orders, 32 neighbours at a step."""

import math
from typing import Any, NamedTuple

import numpy as np

from hfs_opt.core.shop import Floats, Ints
from hfs_opt.heuristics.compiling import inlined, kernel
from hfs_opt.heuristics.decoding.chance import Dice, below, uniform
from hfs_opt.heuristics.decoding.orders import copy_into, shift, swap
from hfs_opt.heuristics.search.general import decode_general
from hfs_opt.heuristics.search.identical import decode_prefix, decode_rest
from hfs_opt.heuristics.search.lane_shop import LaneShop
from hfs_opt.heuristics.search.lanes import LANES, lane_table, load, spread, store, to_floats, where

# The rows of `moves`. A move changes the positions from LOW to HIGH; SLIDE says where those between take their job from.
LOW, HIGH, SLIDE, JOB_AT_LOW, JOB_AT_HIGH = range(5)
# The rows of `scores`.
COST, ENERGY = range(2)


class LaneWork(NamedTuple):
    moves: Any
    scores: Any
    keys: Any
    machines: Any
    extra: Any
    """The machines after the unchanged prefix or, in the general decoder, their last families."""


def new_lane_work(jobs: int, machines: int) -> LaneWork:
    return LaneWork(
        lane_table(5), lane_table(2, np.float32), lane_table(jobs), lane_table(machines), lane_table(machines)
    )


@kernel
def score_moves(shop: LaneShop, work: LaneWork, order: Ints, cut: int, new_prefix: bool, P: Floats) -> None:
    """Scores the 32 moves, none of which touches `order[:cut]`. That part is decoded only if it is new."""
    keys = work.keys[: len(order)]
    if not shop.identical:
        _write_orders(work, order, 0)
        cost, energy = decode_general(shop, keys, work.machines, work.extra)
    else:
        if new_prefix:
            for position in range(cut):
                store(keys, position, order[position])
            decode_prefix(shop, keys, cut, work.extra)
        _write_orders(work, order, cut)
        decode_rest(shop, keys, cut, work.extra, work.machines)
        cost = to_floats(load(keys, len(keys) - 1) >> shop.job_bits)
        total = spread(0.0)
        for machine in range(len(work.machines)):
            total = total + to_floats(load(work.machines, machine) >> shop.job_bits)
        last = spread(0.0)
        for machine in range(shop.stages[-1].first_machine, len(work.machines)):
            last = last + to_floats(load(work.machines, machine) >> shop.job_bits)
        energy = (
            cost * (1 - P[0] - P[1])
            + total * (P[0] / len(work.machines))
            + last * (P[1] / (len(work.machines) - shop.stages[-1].first_machine))
        )
    store(work.scores, COST, cost)
    store(work.scores, ENERGY, energy)


@inlined
def _write_orders(work: LaneWork, order: Ints, cut: int) -> None:
    low, high, slide = load(work.moves, LOW), load(work.moves, HIGH), load(work.moves, SLIDE)
    for position in range(cut, len(order)):
        before, here, after = order[max(position - 1, 0)], order[position], order[min(position + 1, len(order) - 1)]
        slid = where(slide > 0, after, where(slide < 0, before, here))
        job = where((low < position) & (high > position), slid, here)
        job = where(low == position, load(work.moves, JOB_AT_LOW), job)
        store(work.keys, position, where(high == position, load(work.moves, JOB_AT_HIGH), job))


@inlined
def _set_move(moves: Any, lane: int, order: Ints, low: int, high: int, slide: int) -> None:
    """A swap (slide 0), or the low job moved up (1), or the high job moved down (−1)."""
    moves[LOW, lane], moves[HIGH, lane], moves[SLIDE, lane] = low, high, slide
    moves[JOB_AT_LOW, lane] = order[min(low + 1, high) if slide > 0 else high]
    moves[JOB_AT_HIGH, lane] = order[max(high - 1, low) if slide < 0 else low]


@inlined
def _make_move(moves: Any, lane: int, order: Ints) -> None:
    low, high, slide = np.int64(moves[LOW, lane]), np.int64(moves[HIGH, lane]), moves[SLIDE, lane]
    if slide == 0:
        swap(order, low, high)
    else:
        shift(order, low if slide > 0 else high, high if slide > 0 else low)


@kernel
def insert_jobs(shop: LaneShop, work: LaneWork, order: Ints, first: int, stop: int, depth: int, P: Floats) -> None:
    """NEH's step for the jobs from `first` to `stop`: each goes to the best of the last `depth` places before it."""
    for last in range(first, stop):
        placed, cut = order[: last + 1], max(0, last + 1 - depth)
        best_position, best_energy = last, math.inf
        for lowest in range(cut, last + 1, LANES):
            for lane in range(LANES):
                _set_move(work.moves, lane, placed, min(lowest + lane, last), last, -1)
            score_moves(shop, work, placed, cut, lowest == cut, P)
            for lane in range(LANES):
                if work.scores[ENERGY, lane] < best_energy:
                    best_position, best_energy = min(lowest + lane, last), work.scores[ENERGY, lane]
        shift(order, last, best_position)


@kernel
def anneal_orders(
    shop: LaneShop, work: LaneWork, order: Ints, best: Ints, tally: Any, dice: Dice, steps: int, P: Floats
) -> None:
    state, jobs = tally[0], len(order)
    cut = 0
    per = int(P[2])
    for step in range(steps):
        if step % per == 0:
            cut = max(0, int(uniform(dice) ** P[3] * (jobs + P[4] - 2) - P[4]))
        for lane in range(LANES):
            low = cut + below(dice, min(int(P[4]), jobs - 1 - cut))
            room = jobs - 1 - low
            high = low + 1 + below(dice, room if below(dice, 100) < P[5] else min(room, int(P[6])))
            r = below(dice, 200)
            _set_move(work.moves, lane, order, low, high, 0 if r < 2 * P[7] else (r & 1) * 2 - 1)
        score_moves(shop, work, order, cut, step % per == 0, P)
        chosen = 0
        if P[8] == 0:
            for lane in range(LANES):
                if work.scores[ENERGY, lane] < work.scores[ENERGY, chosen]:
                    chosen = lane
            ok = work.scores[ENERGY, chosen] <= state.energy - state.temperature * math.log(uniform(dice))
        else:
            limit = state.energy - state.temperature * math.log(uniform(dice))
            ok = False
            for lane in range(LANES):
                e = work.scores[ENERGY, lane]
                if e <= limit and (
                    not ok
                    or (e < state.energy and e < work.scores[ENERGY, chosen])
                    or (work.scores[ENERGY, chosen] == state.energy and P[8] == 2)
                ):
                    chosen, ok = lane, True
        for lane in range(LANES):
            if work.scores[COST, lane] < state.best_cost:
                state.best_cost = work.scores[COST, lane]
                copy_into(best, order)
                _make_move(work.moves, lane, best)
        if ok:
            if work.scores[ENERGY, chosen] > state.energy:
                state.climbs += 1
            state.energy = work.scores[ENERGY, chosen]
            _make_move(work.moves, chosen, order)
