"""The vector decoder for releases, skipped stages, unrelated machines, setups, kept orders and every time term.

It makes the plain decoder's choices for a job order: each job goes to the machine that finishes it first, found by
a masked minimum, and the next stage takes the jobs as they arrive.
"""

from typing import Any, NamedTuple

from hfs_opt.core.shop import NONE, Measure
from hfs_opt.heuristics import tuning
from hfs_opt.heuristics.compiling import inlined
from hfs_opt.heuristics.decoding.lane_shop import LaneShop, LaneStage
from hfs_opt.heuristics.decoding.lane_timing import ready_times
from hfs_opt.heuristics.decoding.overrides import LOW_BITS, Overrides, override_of
from hfs_opt.heuristics.lanes.arithmetic import (
    Lanes,
    any_lane,
    higher,
    load,
    lower,
    spread,
    store,
    to_floats,
    where,
)
from hfs_opt.heuristics.lanes.lookup import gather, lookup

_NEVER = 2**31 - 1


class _Job(NamedTuple):
    """Each lane's next job at a stage."""

    number: Lanes
    family: Lanes
    arrival: Lanes
    not_before: Lanes
    pinned: Lanes


@inlined
def decode_general(shop: LaneShop, overrides: Overrides, keys: Any, free: Any, last_family: Any) -> tuple[Lanes, Lanes]:
    """The cost and the energy of the job orders in `keys[position, lane]`."""
    for position in range(len(keys)):
        job = load(keys, position)
        release = gather(shop.dates, len(shop.terms), job) if shop.has_releases else spread(0)
        store(keys, position, (release << shop.job_bits) | job)
    cost, energy = spread(0.0), spread(0.0)
    for at in range(len(shop.stages)):
        if at and not shop.stages[at].keep_order:
            _sort_by_time(keys, shop.job_bits)
            if overrides.enabled:
                _let_jump(overrides, at, keys, (1 << shop.job_bits) - 1)
        _run_stage(shop, overrides, at, keys, free, last_family)
        for term in range(len(shop.terms)):
            if shop.terms[term].stage == at or (shop.terms[term].stage == NONE and at == len(shop.stages) - 1):
                term_cost, term_energy = _measure(shop, term, keys)
                cost, energy = cost + term_cost, energy + term_energy
    return cost, energy


@inlined
def _sort_by_time(keys: Any, bits: int) -> None:
    """A stable insertion sort. Few jobs overtake, so it ends after a few steps in every lane."""
    job_mask = (1 << bits) - 1
    for position in range(1, len(keys)):
        key, at = load(keys, position), position
        while at:
            before = load(keys, at - 1)
            overtakes = (key | job_mask) < before
            if not any_lane(overtakes):
                break
            store(keys, at, where(overtakes, before, key))
            key, at = where(overtakes, key, before), at - 1
        store(keys, at, key)


@inlined
def _let_jump(overrides: Overrides, stage: int, keys: Any, job_mask: int) -> None:
    waiting = load(keys, 0)
    for position in range(1, len(keys)):
        arrival = load(keys, position)
        jumps = override_of(overrides, stage, arrival & job_mask) > LOW_BITS
        store(keys, position - 1, where(jumps, arrival, waiting))
        waiting = where(jumps, waiting, arrival)
    store(keys, len(keys) - 1, waiting)


@inlined
def _run_stage(shop: LaneShop, overrides: Overrides, at: int, keys: Any, free: Any, last_family: Any) -> None:
    stage, bits = shop.stages[at], shop.job_bits
    for machine in range(stage.first_machine, stage.stop_machine):
        store(free, machine, 0)
        store(last_family, machine, NONE)
    latest_start = spread(0)
    for position in range(len(keys)):
        key = load(keys, position)
        number = key & ((1 << bits) - 1)
        family = lookup(shop.lookups, 2 * len(shop.machines), number) if stage.has_setups else number
        pinned = (override_of(overrides, at, number) & LOW_BITS) - 1 if overrides.enabled else spread(NONE)
        job = _Job(number, family, key >> bits, latest_start, pinned)
        chosen, start, end = _first_to_finish(shop, stage, job, free, last_family)
        # A capped end makes a lane look better than it is only if it is hopeless anyway.
        end = lower(end, _NEVER >> bits)
        for machine in range(stage.first_machine, stage.stop_machine):
            store(free, machine, where(chosen == machine, end, load(free, machine)))
            if stage.has_setups:
                store(last_family, machine, where(chosen == machine, family, load(last_family, machine)))
        store(keys, position, where(chosen == NONE, key, (end << bits) | number))
        if stage.in_start_order:
            latest_start = lower(start, end)


@inlined
def _first_to_finish(shop: LaneShop, stage: LaneStage, job: _Job, free: Any, last: Any) -> tuple[Lanes, Lanes, Lanes]:
    """The machine, the start and the end; NONE where the job skips the stage."""
    chosen, chosen_start, chosen_end = spread(NONE), job.not_before, spread(_NEVER)
    time = lookup(shop.lookups, stage.first_machine, job.number)
    for machine in range(stage.first_machine, stage.stop_machine):
        if machine > stage.first_machine and not stage.equal_times:
            time = lookup(shop.lookups, machine, job.number)
        start = higher(load(free, machine), job.arrival)
        if shop.machines[machine].has_setup:
            setup = _setup(shop, machine, load(last, machine), job)
            start = ready_times(load(free, machine), job.arrival, setup, shop.machines[machine].anticipatory)
        start = higher(start, job.not_before)
        allowed = (time > 0) & ((job.pinned == NONE) | (job.pinned == machine))
        better = allowed & (start + time < chosen_end)
        chosen = where(better, machine, chosen)
        chosen_start, chosen_end = where(better, start, chosen_start), where(better, start + time, chosen_end)
    return chosen, chosen_start, chosen_end


@inlined
def _setup(shop: LaneShop, machine: int, before: Lanes, job: _Job) -> Lanes:
    table = shop.machines[machine].setup_table
    if table == NONE:
        setup = where(before == job.family, 0, shop.machines[machine].changeover)
    else:
        setup = gather(shop.setup_tables, table, higher(before, 0) * shop.families + job.family)
    if any_lane(before == NONE):
        return where(before == NONE, lookup(shop.lookups, len(shop.machines) + machine, job.number), setup)
    return setup


@inlined
def _measure(shop: LaneShop, term: int, keys: Any) -> tuple[Lanes, Lanes]:
    """The term's cost and energy, as `energy.schedule_energy` defines them."""
    measure, bits = shop.terms[term].measure, shop.job_bits
    cost, energy, second = spread(0.0), spread(0.0), spread(0.0)
    for position in range(len(keys)):
        key = load(keys, position)
        job, end = key & ((1 << bits) - 1), key >> bits
        late = to_floats(end - gather(shop.dates, term, job) if shop.terms[term].has_dates else end)
        weight = gather(shop.weights, term, job) if shop.terms[term].weights_vary else spread(shop.terms[term].weight)
        if measure == Measure.LARGEST:
            cost, second = higher(cost, weight * late), higher(second, lower(cost, weight * late))
        elif measure == Measure.TOTAL:
            cost = cost + weight * higher(late, 0.0)
        else:
            nearness = shop.typical_time / (higher(late, 0.0 - late) + shop.typical_time)
            cost = cost + where(late > 0.0, weight, 0.0)
            energy = energy + weight * where(
                late > 0.0, 1.0 - tuning.BARELY_LATE_DISCOUNT * nearness, tuning.BARELY_ON_TIME_PENALTY * nearness
            )
    return cost, energy if measure == Measure.COUNT else cost + tuning.SECOND_LARGEST_SHARE * second
