"""Which machine takes each job, in which batch, and so how long it runs."""

from collections import defaultdict
from itertools import pairwise, permutations

from pulp import lpSum

from hfs_opt.models.milp.hint import leading_rank, twin_machines
from hfs_opt.models.milp.model import Linear, Model


def add_machines(model: Model, stage: int) -> None:
    shop = model.shop
    durations: dict[int, list[Linear]] = defaultdict(list)
    for machine in shop.machines(stage):
        for job in model.jobs_on(machine):
            on = model.binary(f"on_{model.on_machine(machine, job)}", model.hint.machine[job, stage] == machine)
            model.on[job, machine] = model.leads[job, machine] = on
        joins = _add_batches(model, stage, machine) if shop.capacity[machine] > 1 else {}
        for job in model.jobs_on(machine):
            durations[job].append(model.time(shop.times[job, machine]) * model.leads[job, machine])
        for (job, leader), variable in joins.items():
            durations[job].append(model.time(shop.times[leader, machine]) * variable)
    for job in model.jobs_at(stage):
        name = model.at_stage(stage, job)
        model.require(
            f"assign_{name}", lpSum(model.on[job, machine] for machine in model.machines_for(job, stage)) == 1
        )
        model.require(f"duration_{name}", model.end[job, stage] == model.start[job, stage] + lpSum(durations[job]))
    for twins in twin_machines(shop, stage):
        _order_twins(model, twins)


def _add_batches(model: Model, stage: int, machine: int) -> dict[tuple[int, int], Linear]:
    """A job on the machine leads a batch or joins that of a longer job. Returns the joins, by job and leader."""
    shop, jobs = model.shop, model.jobs_on(machine)
    for job in jobs:
        model.leads[job, machine] = model.binary(
            f"leads_{model.on_machine(machine, job)}", model.hint.leads(job, stage, machine)
        )
    joins = {
        (job, leader): _add_join(model, stage, machine, job, leader)
        for job, leader in permutations(jobs, 2)
        if leading_rank(shop, machine, job) < leading_rank(shop, machine, leader)
        and (shop.family[job] == shop.family[leader] or not shop.one_family[machine])
    }
    for job in jobs:
        name, leads = model.on_machine(machine, job), model.leads[job, machine]
        joined = lpSum(joins[job, other] for other in jobs if (job, other) in joins)
        followers = lpSum(joins[other, job] for other in jobs if (other, job) in joins)
        model.require(f"batch_{name}", leads + joined == model.on[job, machine])
        model.require(f"capacity_{name}", followers <= (int(shop.capacity[machine]) - 1) * leads)
    return joins


def _add_join(model: Model, stage: int, machine: int, job: int, leader: int) -> Linear:
    name, hint, ranges = model.on_machine(machine, job, leader), model.hint, model.ranges
    joins = model.binary(f"joins_{name}", hint.leader[job, stage] == leader and hint.machine[job, stage] == machine)
    model.joins[job, leader, machine] = joins
    model.require(f"led_{name}", joins <= model.leads[leader, machine])
    for one, other in ((job, leader), (leader, job)):
        slack = model.big_m(ranges.latest_start[one, stage] - ranges.earliest_start[other, stage]) * (1 - joins)
        model.require(
            f"together_{model.on_machine(machine, one, other)}",
            model.start[one, stage] <= model.start[other, stage] + slack,
        )
    return joins


def _order_twins(model: Model, twins: list[int]) -> None:
    """Of the schedules that differ only in the numbers of twin machines, keeps the one sorted by lowest job."""
    jobs = model.jobs_on(twins[0])
    for lower, machine in pairwise(twins):
        for at, job in enumerate(jobs):
            opened = lpSum(model.on[other, lower] for other in jobs[:at])
            model.require(f"twin_{model.on_machine(machine, job)}", model.on[job, machine] <= opened)
