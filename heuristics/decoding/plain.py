"""The plain decoder: one encoding at a time, for every feature of the shop."""

from typing import NamedTuple

import numpy as np

from hfs_opt.core.shop import NONE, Ints
from hfs_opt.core.timetable import Timetable
from hfs_opt.heuristics.compiling import inlined, interpret, kernel
from hfs_opt.heuristics.decoding.arrays import MachineState, PartialSchedule, ShopArrays, empty_schedule, timetable_of
from hfs_opt.heuristics.decoding.encoding import AWAITED, LEADS, Encoding
from hfs_opt.heuristics.decoding.orders import copy_into, shift, sort_jobs, swap
from hfs_opt.heuristics.decoding.placing import clear, earliest_end_machine, earliest_start, place
from hfs_opt.heuristics.decoding.scoring import overstay
from hfs_opt.heuristics.records import Records

# How far down its queue a batch looks for more jobs.
_BATCH_LOOKAHEAD = 48
# Delays that have not settled after so many passes are given up. The windows they served stay broken.
_MOST_PASSES = 12


class Workspace(NamedTuple):
    schedule: PartialSchedule
    machines_before: Records[MachineState]
    """The schedule's machines before the current group."""
    latest_start: Ints
    """[stage], over the finished groups, where a stage must start jobs in order."""


def new_workspace(shop: ShopArrays) -> Workspace:
    schedule = empty_schedule(shop)
    return Workspace(schedule, schedule.machines.copy(), np.zeros(len(shop.stages), np.int64))


def timetable_for(shop: ShopArrays, encoding: Encoding) -> Timetable:
    work = new_workspace(shop)
    decode(shop, encoding, work)
    return timetable_of(work.schedule)


def interpreted_timetable_for(shop: ShopArrays, encoding: Encoding) -> Timetable:
    """The same without compiling, and a thousand times slower."""
    work = new_workspace(shop)
    interpret(decode, shop, encoding, work)
    return timetable_of(work.schedule)


@kernel
def decode(shop: ShopArrays, encoding: Encoding, work: Workspace) -> None:
    """Fills the schedule, and leaves the orders that were used in `encoding.sequences`. Only windows can be broken."""
    schedule, jobs = work.schedule, len(shop.jobs)
    clear(shop, schedule)
    for stage in range(len(shop.stages)):
        work.latest_start[stage] = 0
    first = 0
    while first < jobs:
        stop = first + 1
        while stop < jobs and not encoding.marks[stop].opens_group:
            stop += 1
        _run_group(shop, encoding, work, first, stop)
        first = stop


@inlined
def _run_group(shop: ShopArrays, encoding: Encoding, work: Workspace, first: int, stop: int) -> None:
    schedule, group = work.schedule, encoding.sequences[0, first:stop]
    for machine in range(len(schedule.machines)):
        work.machines_before[machine] = schedule.machines[machine]
    if len(shop.windows):
        _forget_delays(schedule, group)
    for passes_left in range(_MOST_PASSES + 2 * len(shop.windows), -1, -1):
        for stage in range(len(shop.stages)):
            queue = encoding.sequences[stage, first:stop]
            if stage:
                _line_up(shop, encoding, schedule, stage, queue, encoding.sequences[stage - 1, first:stop])
            _run_queue(shop, encoding, schedule, stage, queue, work.latest_start[stage])
        if not (passes_left and _delay_for_windows(shop, encoding, schedule, group)):
            break
        _take_back(shop, work, group)
    if stop < len(shop.jobs):
        _note_latest_starts(shop, work, group)


@inlined
def _line_up(
    shop: ShopArrays, encoding: Encoding, schedule: PartialSchedule, stage: int, queue: Ints, queue_before: Ints
) -> None:
    keeps_order, rules = shop.stages[stage].keep_order, encoding.rules[0]
    if keeps_order or stage >= rules.fifo_from:
        copy_into(queue, queue_before)
        if not keeps_order:
            sort_jobs(queue, schedule.arrival, rules.sorted_machines)
            for position in range(1, len(queue)):
                if encoding.choices[queue[position], stage].jumps:
                    swap(queue, position - 1, position)


@inlined
def _run_queue(
    shop: ShopArrays, encoding: Encoding, schedule: PartialSchedule, stage: int, queue: Ints, latest_start: int
) -> None:
    position = 0
    while position < len(queue):
        job, size = queue[position], 1
        if shop.shortest[job, stage]:
            not_before = max(latest_start, schedule.operations[job, stage].not_before)
            machine = int(encoding.choices[job, stage].machine)
            if encoding.rules[0].sorted_machines:
                machine = _first_free_machine(shop, schedule, stage)
            elif machine == NONE:
                machine = earliest_end_machine(shop, schedule, stage, job, not_before)
            start, time = max(not_before, earliest_start(shop, schedule, machine, job)), shop.times[job, machine]
            if shop.machines[machine].capacity > 1:
                size, start, time = _fill_batch(shop, encoding, schedule, stage, machine, queue[position:], start)
            for member in range(position, position + size):
                place(schedule, queue[member], stage, machine, start, start + time)
            if shop.stages[stage].in_start_order:
                latest_start = start
        position += size


@inlined
def _first_free_machine(shop: ShopArrays, schedule: PartialSchedule, stage: int) -> int:
    first: int = shop.stages[stage].first_machine
    for machine in range(first + 1, shop.stages[stage].stop_machine):
        if schedule.machines[machine].free < schedule.machines[first].free:
            first = machine
    return first


@inlined
def _fill_batch(
    shop: ShopArrays, encoding: Encoding, schedule: PartialSchedule, stage: int, machine: int, queue: Ints, start: int
) -> tuple[int, int, int]:
    """Moves those that join the queue's first job up behind it. Returns the batch's size, start and time."""
    size, time = 1, shop.times[queue[0], machine]
    waits_until = start + encoding.stages[stage].patience * time
    for position in range(1, min(len(queue), shop.machines[machine].capacity + _BATCH_LOOKAHEAD)):
        job = queue[position]
        choice, joins = encoding.choices[job, stage], False
        if _may_share(shop, machine, queue[0], job) and (choice.machine == NONE or choice.machine == machine):
            if choice.batching == LEADS:
                break
            ready = max(schedule.operations[job, stage].not_before, earliest_start(shop, schedule, machine, job))
            joins = choice.batching == AWAITED or ready <= waits_until
            if joins:
                shift(queue, position, size)
                size, start, time = size + 1, max(start, ready), max(time, shop.times[job, machine])
        would_be_overtaken = shop.stages[stage].keep_order and shop.shortest[job, stage] > 0 and not joins
        if size == shop.machines[machine].capacity or would_be_overtaken:
            break
    return size, start, time


@inlined
def _may_share(shop: ShopArrays, machine: int, leader: int, job: int) -> bool:
    same_family = shop.jobs[job].family == shop.jobs[leader].family
    return bool(shop.times[job, machine] > 0 and (same_family or not shop.machines[machine].one_family))


@inlined
def _delay_for_windows(shop: ShopArrays, encoding: Encoding, schedule: PartialSchedule, group: Ints) -> bool:
    """Makes a job that overstays a window open it later in the next pass. Returns whether any does."""
    delayed = False
    for at in range(len(shop.windows)):
        window = shop.windows[at]
        for job in group:
            excess = overstay(shop, schedule, window, job) if window.hard or encoding.marks[job].held else 0
            if excess:
                opening = schedule.operations[job, window.from_stage]
                opening.not_before = max(opening.not_before, opening.start + excess)
                delayed = True
    return delayed


@inlined
def _forget_delays(schedule: PartialSchedule, group: Ints) -> None:
    for job in group:
        for stage in range(schedule.operations.shape[1]):
            schedule.operations[job, stage].not_before = 0


@inlined
def _take_back(shop: ShopArrays, work: Workspace, group: Ints) -> None:
    for machine in range(len(work.machines_before)):
        work.schedule.machines[machine] = work.machines_before[machine]
    for job in group:
        work.schedule.arrival[job] = shop.jobs[job].release


@inlined
def _note_latest_starts(shop: ShopArrays, work: Workspace, group: Ints) -> None:
    for stage in range(len(shop.stages)):
        if shop.stages[stage].in_start_order:
            for job in group:
                work.latest_start[stage] = max(work.latest_start[stage], work.schedule.operations[job, stage].start)
