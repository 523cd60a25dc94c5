"""Runs one stage, with its batches: the first from given queues, the others by Phase 3 of MHFS."""

from enum import IntEnum

import numpy as np

from hfs_opt.core.shop import NO_DUE, NONE, Ints, Shop
from hfs_opt.heuristics.compiling import inlined, kernel
from hfs_opt.heuristics.decoding.arrays import PartialSchedule, ShopArrays
from hfs_opt.heuristics.decoding.orders import shift
from hfs_opt.heuristics.decoding.placing import earliest_start, place


class Rule(IntEnum):
    """Which of the waiting lots a machine takes. Equals go in the order of the queue."""

    EARLIEST_COMPLETION = 0
    LONGEST = 1
    SHORTEST = 2
    SAME_ORDER = 3
    """Strictly the order of the queue, even if a later lot waits already."""


def rule_of(shop: Shop, stage: int) -> Rule:
    """Phase 3, Step 2. The paper names no rule for restricted machines, so there Step 1's order stands."""
    if shop.keep_order[stage]:
        return Rule.SAME_ORDER
    if len(shop.machines(stage)) == 1:
        return Rule.SHORTEST
    common = shop.times[shop.visits[:, stage]][:, shop.machines(stage)].all()
    return Rule.LONGEST if common else Rule.EARLIEST_COMPLETION


def run_later_stage(shop: Shop, arrays: ShopArrays, schedule: PartialSchedule, stage: int) -> None:
    """Phase 3."""
    queue = np.flatnonzero(shop.visits[:, stage])
    queue = queue[np.argsort(schedule.arrival[queue], kind="stable")]
    if shop.keep_order[stage]:
        started = np.where(shop.visits[:, stage - 1], schedule.operations["start"][:, stage - 1], schedule.arrival)
        queue = queue[np.argsort(started[queue], kind="stable")]
    run_stage(arrays, schedule, stage, np.array(shop.machines(stage), np.int64), queue, rule_of(shop, stage))


def run_stage(
    arrays: ShopArrays, schedule: PartialSchedule, stage: int, machines: Ints, queue: Ints, rule: Rule
) -> None:
    """The queue is in order of arrival, unless the rule is SAME_ORDER. Of equal machines the first listed is taken."""
    _dispatch(arrays, schedule, stage, machines, queue.copy(), int(rule), np.zeros(len(arrays.machines), np.int64))


@inlined
def _may_join(shop: ShopArrays, machine: int, leader: int, lot: int) -> bool:
    """Whether the lot may run on the machine, in the batch of `leader` if that is not NONE."""
    apart = leader != NONE and shop.machines[machine].one_family and shop.jobs[leader].family != shop.jobs[lot].family
    return bool(shop.times[lot, machine] > 0 and not apart)


@inlined
def _run_batch(
    shop: ShopArrays, schedule: PartialSchedule, stage: int, machine: int, batch: Ints, not_before: int
) -> int:
    """Step 3: the lots start together once all are there, and end with the longest. Returns the start."""
    start, longest = not_before, 0
    for lot in batch:
        start = max(start, earliest_start(shop, schedule, machine, lot))
        longest = max(longest, shop.times[lot, machine])
    for lot in batch:
        place(schedule, lot, stage, machine, start, start + longest)
    return start


@kernel
def run_queue(shop: ShopArrays, schedule: PartialSchedule, machine: int, queue: Ints) -> None:
    """A first-stage machine works through its queue, in batches as full as that order allows."""
    first = 0
    while first < len(queue):
        stop, full = first + 1, min(len(queue), first + shop.machines[machine].capacity)
        while stop < full and _may_join(shop, machine, queue[first], queue[stop]):
            stop += 1
        _run_batch(shop, schedule, 0, machine, queue[first:stop], 0)
        first = stop


@inlined
def _next_machine(
    shop: ShopArrays, schedule: PartialSchedule, machines: Ints, queue: Ints, rule: int, workload: Ints
) -> tuple[int, int]:
    """Balancing Machines: the one that can take a lot soonest, and when. Of equals, the one that has worked least."""
    chosen, soonest = NONE, NO_DUE
    for machine in machines:
        for at in range(1 if rule == Rule.SAME_ORDER else len(queue)):
            if shop.times[queue[at], machine]:
                moment = max(schedule.machines[machine].free, schedule.arrival[queue[at]])
                if moment < soonest or (moment == soonest and workload[machine] < workload[chosen]):
                    chosen, soonest = machine, moment
                break
    return chosen, soonest


@inlined
def _next_lot(
    shop: ShopArrays, schedule: PartialSchedule, machine: int, leader: int, queue: Ints, rule: int, moment: int
) -> int:
    """The position in the queue of the lot that the rule picks among those that wait, or NONE."""
    chosen, best_rank = NONE, NO_DUE
    for at in range(min(1, len(queue)) if rule == Rule.SAME_ORDER else len(queue)):
        if schedule.arrival[queue[at]] > moment:
            break
        if _may_join(shop, machine, leader, queue[at]):
            time = shop.times[queue[at], machine]
            rank = time if rule == Rule.SHORTEST else -time if rule == Rule.LONGEST else 0
            if rank < best_rank:
                chosen, best_rank = at, rank
    return chosen


@kernel
def _dispatch(
    shop: ShopArrays, schedule: PartialSchedule, stage: int, machines: Ints, queue: Ints, rule: int, workload: Ints
) -> None:
    """A machine starts with the lots that wait, and does not hold them back to fill its batch."""
    done, not_before = 0, 0
    while done < len(queue):
        machine, moment = _next_machine(shop, schedule, machines, queue[done:], rule, workload)
        first, leader = done, NONE
        while done - first < shop.machines[machine].capacity:
            at = _next_lot(shop, schedule, machine, leader, queue[done:], rule, max(moment, not_before))
            if at == NONE:
                break
            shift(queue, done + at, done)
            leader, done = queue[first], done + 1
        start = _run_batch(shop, schedule, stage, machine, queue[first:done], not_before)
        workload[machine] += schedule.machines[machine].free - start
        if rule == Rule.SAME_ORDER:
            not_before = start
