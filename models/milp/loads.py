"""Inequalities that every schedule meets. They tell the linear relaxation what the big-M rows hide: work takes time."""

from collections.abc import Iterator

from pulp import lpSum

from hfs_opt.core.bounds.alone import alone_of
from hfs_opt.core.bounds.stations import Loads, Station, TermView
from hfs_opt.core.features import OBJECTIVES, PLANT_RULES, SHOP_RULES, declare
from hfs_opt.core.shop import NONE, CostTerm
from hfs_opt.models.milp.model import Linear, Model

# Breaks, blocking and frozen work only add to the time that work takes.
QUEUES = declare("milp: work ahead of a job", SHOP_RULES | PLANT_RULES | OBJECTIVES)
LOADS = declare("milp: work before the largest overrun", SHOP_RULES | PLANT_RULES | OBJECTIVES)
ON_TIME_WORK = declare("milp: work of the punctual jobs", SHOP_RULES | PLANT_RULES | OBJECTIVES)


def load_ends(model: Model, stage: int) -> None:
    """A job ends after the work of all that are before it on its machine."""
    if not QUEUES.covers(model.shop.features):
        return
    alone, jobs = alone_of(model.shop), model.jobs_at(stage)
    work = {job: model.time(alone.work[job, stage]) for job in jobs}
    opening = model.time(min((alone.end[job, stage] - alone.work[job, stage] for job in jobs), default=0))
    for job in jobs:
        if ahead := [
            work[other] * model.before[other, job, stage] for other in jobs if (other, job, stage) in model.before
        ]:
            model.require(
                f"queue_{model.at_stage(stage, job)}", model.end[job, stage].value >= opening + lpSum(ahead) + work[job]
            )


def load_largest_overrun(model: Model, term: CostTerm, name: str, largest: Linear) -> None:
    """The largest overrun covers each machine's load, and the work that follows each job on its machine."""
    for station, loads in _stages(model, term) if LOADS.covers(model.shop.features) else ():
        stage, jobs = station.stage, term.jobs[station.members].tolist()
        tail = model.time(min(loads.tails))
        for machine in model.shop.machines(stage):
            if users := [job for job in jobs if (job, machine) in model.leads]:
                busy = _busy_until(model, stage, machine, users)
                model.require(f"load_{name}_{model.on_machine(machine)}", largest >= busy + tail)
        for job in jobs:
            behind = [
                model.time(work) * model.before[job, other, stage]
                for other, work in zip(jobs, loads.works, strict=True)
                if (job, other, stage) in model.before
            ]
            if behind:
                place = model.at_stage(stage, job)
                model.require(f"rest_{name}_{place}", largest >= model.end[job, stage].value + lpSum(behind) + tail)


def limit_on_time_work(model: Model, term: CostTerm, name: str, late: list[Linear]) -> None:
    """The work of the punctual jobs that a stage must finish by some time fits into its machines until then."""
    for station, loads in _stages(model, term) if ON_TIME_WORK.covers(model.shop.features) else ():
        members = station.members.tolist()
        for tail, member in dict(zip(loads.tails, members, strict=True)).items():
            urgent = [at for at, other in enumerate(loads.tails) if other >= tail]
            room = sum(max(0, -tail - head) for head in sorted(loads.heads[at] for at in urgent)[: station.lanes])
            if sum(loads.works[at] for at in urgent) > room:
                punctual = lpSum(model.time(loads.works[at]) * (1 - late[members[at]]) for at in urgent)
                place = model.at_stage(station.stage, int(term.jobs[member]))
                model.require(f"room_{name}_{place}", punctual <= model.time(room))


def _stages(model: Model, term: CostTerm) -> Iterator[tuple[Station, Loads]]:
    view = TermView(model.shop, alone_of(model.shop), term, effort=0)
    return ((station, view.loads(station)) for station in view.whole_stages if len(station.members))


def _busy_until(model: Model, stage: int, machine: int, jobs: list[int]) -> Linear:
    """No later than the machine's last end among these jobs; if it takes none of them, than their earliest start."""
    shop, ranges = model.shop, model.ranges
    opening = int(ranges.earliest_start[jobs, stage].min())
    parts = [(shop.times[job, machine], model.leads[job, machine]) for job in jobs]
    # Were other jobs on the machine, the setups between these jobs could not be told from those before the opening.
    if shop.has_setup[machine] and jobs == model.jobs_on(machine):
        for job in jobs:
            begins = 0 if shop.anticipatory[machine] else model.arrival(job, stage).least
            start = max(ranges.earliest_start[job, stage], begins + shop.setup_time(machine, NONE, job))
            parts.append((start - opening, model.first[job, machine]))
            parts += [
                (shop.setup_time(machine, other, job), model.next[other, job, machine])
                for other in jobs
                if other != job
            ]
    return model.time(opening) + lpSum(model.time(ticks) * variable for ticks, variable in parts)
