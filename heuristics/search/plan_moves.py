"""Random changes to a plan."""

import numpy as np

from hfs_opt.core.shop import NONE, Ints
from hfs_opt.heuristics.compiling import inlined, subroutine
from hfs_opt.heuristics.decoding.arrays import ShopArrays
from hfs_opt.heuristics.decoding.chance import Dice, below, uniform
from hfs_opt.heuristics.decoding.orders import shift, swap
from hfs_opt.heuristics.decoding.plans import Plan

ORDER, REORDER, MACHINE, BATCH, PATIENCE, HOLD, GROUP = range(7)
_NEAR = 4


def move_menu(shop: ShopArrays, single_operations: bool) -> Ints:
    """The kinds of move that can matter in this shop, each as often as it is to be tried."""
    batches, windows = bool((shop.machines["capacity"] > 1).any()), len(shop.windows) > 0
    shares = {
        ORDER: 2 if single_operations else 20,
        REORDER: 20 * single_operations,
        MACHINE: 4 * (len(shop.machines) > len(shop.stages)),
        BATCH: 4 * batches,
        PATIENCE: batches,
        HOLD: 3 * (not shop.windows["hard"].all()),
        GROUP: 3 * (windows and not single_operations),
    }
    return np.repeat(list(shares), list(shares.values()))


@inlined
def change(shop: ShopArrays, plan: Plan, kind: int, dice: Dice) -> None:
    stages, jobs = plan.sequences.shape
    job, stage = below(dice, jobs), below(dice, stages)
    for _ in range(stages):
        if shop.shortest[job, stage] and (kind not in (BATCH, PATIENCE) or _has_batches(shop, stage)):
            break
        stage = (stage + 1) % stages
    if kind == ORDER:
        _reorder(plan, job, 0, 0, 1, dice)
        plan.rules[0].fifo_from = 1
    elif kind == REORDER:
        span = below(dice, 4)
        _reorder(plan, job, stage, 0 if span & 1 else stage, stages if span & 2 else stage + 1, dice)
        if below(dice, 4) == 0:
            plan.rules[0].fifo_from = stage + 1
    elif kind == MACHINE:
        _reassign(shop, plan, job, stage, dice)
    elif kind == BATCH:
        plan.choices[job, stage].batching = (plan.choices[job, stage].batching + 1 + below(dice, 2)) % 3
    elif kind == PATIENCE:
        plan.stages[stage].patience = 2 * uniform(dice) ** 3
    elif kind == HOLD:
        plan.marks[job].held = not plan.marks[job].held
    else:
        plan.marks[job].opens_group = not plan.marks[job].opens_group


@inlined
def _has_batches(shop: ShopArrays, stage: int) -> bool:
    capacity = 1
    for machine in range(shop.stages[stage].first_machine, shop.stages[stage].stop_machine):
        capacity = max(capacity, shop.machines[machine].capacity)
    return capacity > 1


@inlined
def _position(sequence: Ints, job: int) -> int:
    position = 0
    while sequence[position] != job:
        position += 1
    return position


@subroutine
def _reorder(plan: Plan, job: int, stage: int, first_stage: int, stop_stage: int, dice: Dice) -> None:
    """Picks another job at `stage`. Over a range of stages, the job then trades places with it or moves next to it."""
    jobs, here = plan.sequences.shape[1], _position(plan.sequences[stage], job)
    radius = jobs if below(dice, 3) == 0 else _NEAR
    low, high = max(0, here - radius), min(jobs - 1, here + radius)
    there = low + below(dice, high - low)
    there = min(high, there + (there >= here))
    other, trades, frees_machines = plan.sequences[stage, there], below(dice, 2) == 0, below(dice, 2) == 0
    for at in range(first_stage, stop_stage):
        sequence = plan.sequences[at]
        source, target = _position(sequence, job), _position(sequence, other)
        if trades:
            swap(sequence, source, target)
        elif (source < target) == (here < there):
            shift(sequence, source, target)
        if frees_machines:
            plan.choices[job, at].machine = plan.choices[other, at].machine = NONE


@inlined
def _reassign(shop: ShopArrays, plan: Plan, job: int, stage: int, dice: Dice) -> None:
    first, stop = shop.stages[stage].first_machine, shop.stages[stage].stop_machine
    machine, choice = first + below(dice, stop - first), plan.choices[job, stage]
    frees = choice.machine != NONE and below(dice, 3) > 0
    choice.machine = NONE if frees or not shop.times[job, machine] else machine
