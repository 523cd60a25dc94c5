"""The steps that every one-at-a-time decoder is made of."""

from hfs_opt.core.shop import NO_DUE, NONE, Ints
from hfs_opt.heuristics.compiling import inlined
from hfs_opt.heuristics.decoding.arrays import PartialSchedule, ShopArrays


@inlined
def clear(shop: ShopArrays, schedule: PartialSchedule) -> None:
    """Empties the machines and takes every job back to its release."""
    for machine in range(len(schedule.machines)):
        schedule.machines[machine].free = 0
        schedule.machines[machine].last_job = NONE
    for job in range(len(schedule.arrival)):
        schedule.arrival[job] = shop.jobs[job].release


@inlined
def setup_time(shop: ShopArrays, machine: int, before: int, job: int) -> int:
    """The setup for `job` when it follows job `before`, or comes first (NONE)."""
    family, table = shop.jobs[job].family, shop.machines[machine].setup_table
    if before == NONE:
        return int(shop.first_setup[machine, family])
    if table == NONE:
        return int(shop.machines[machine].changeover) if shop.jobs[before].family != family else 0
    return int(shop.setup_tables[table, shop.jobs[before].family, family])


@inlined
def earliest_start(shop: ShopArrays, schedule: PartialSchedule, machine: int, job: int) -> int:
    """When the job could start if it were next on the machine."""
    free, arrival = schedule.machines[machine].free, schedule.arrival[job]
    if not shop.machines[machine].has_setup:
        return int(max(free, arrival))
    setup = setup_time(shop, machine, schedule.machines[machine].last_job, job)
    return int(max(free + setup, arrival if shop.machines[machine].anticipatory else arrival + setup))


@inlined
def earliest_end_machine(shop: ShopArrays, schedule: PartialSchedule, stage: int, job: int, not_before: int) -> int:
    """The machine that would finish the job first; of equals, the first. The job must visit the stage."""
    best, best_end = NONE, NO_DUE
    for machine in range(shop.stages[stage].first_machine, shop.stages[stage].stop_machine):
        if shop.times[job, machine]:
            end = max(not_before, earliest_start(shop, schedule, machine, job)) + shop.times[job, machine]
            if end < best_end:
                best, best_end = machine, end
    return best


@inlined
def place(schedule: PartialSchedule, job: int, stage: int, machine: int, start: int, end: int) -> None:
    operation = schedule.operations[job, stage]
    operation.machine, operation.start, operation.end = machine, start, end
    schedule.machines[machine].free = end
    schedule.machines[machine].last_job = job
    schedule.arrival[job] = end


@inlined
def place_next(shop: ShopArrays, schedule: PartialSchedule, job: int, stage: int, machine: int) -> None:
    """Runs the job on its own, next on the machine and as early as it can."""
    start = earliest_start(shop, schedule, machine, job)
    place(schedule, job, stage, machine, start, start + shop.times[job, machine])


@inlined
def run_stage(shop: ShopArrays, schedule: PartialSchedule, stage: int, order: Ints) -> None:
    """Gives each job in turn to the machine that finishes it first. Forms no batches, and ignores `keep_order`."""
    for job in order:
        if shop.shortest[job, stage]:
            place_next(shop, schedule, job, stage, earliest_end_machine(shop, schedule, stage, job, 0))
