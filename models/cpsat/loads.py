"""Redundant limits on the work that each pool is given."""

from ortools.sat.python.cp_model import IntVar, LinearExpr

from hfs_opt.core.shop import NONE, CostTerm
from hfs_opt.models.cpsat.model import Model, PoolChoices

# The limits by deadline have a term for each pair of jobs.
_MOST_JOBS_BY_DEADLINE = 100


def add_load_limits(model: Model, choices: PoolChoices, term: CostTerm, largest: IntVar, least: int) -> None:
    """On each machine, the term's jobs need a head, their work and a tail. `least` is the least value of `largest`."""
    (stage, machines), horizons = choices.pool, model.horizons
    last_stage = model.shop.stage_count - 1 if term.stage == NONE else term.stage
    due = {job: due for job, due in zip(term.jobs.tolist(), term.due.tolist(), strict=True) if job in choices.times}
    if stage > last_stage or not due or model.scope is not None:
        return
    head = min(int(horizons.earliest.start[job, stage]) for job in due)
    tail = min(int(horizons.passage[job, stage + 1 : last_stage + 1].sum()) - due[job] for job in due)
    work = [choices.times[job] * choices.leads[job] for job in due]
    for (before, job), arc in choices.arcs.items():
        if before in due and job in due:
            work.append(model.shop.setup_time(machines[0], before, job) * arc)
    # A machine that stays idle has neither head nor tail.
    model.cp.add(len(machines) * (largest - min(head + tail, least)) >= LinearExpr.sum(work))


def add_deadline_limits(model: Model, choices: PoolChoices) -> None:
    """The work that must be done by a deadline fits before it. This counts the jobs that have to drop out."""
    stage, machines = choices.pool
    if not model.dropped or len(choices.times) > _MOST_JOBS_BY_DEADLINE:
        return
    deadlines = {job: int(model.horizons.latest_end[job, stage]) for job in choices.times}
    for deadline in sorted(set(deadlines.values())):
        jobs = [job for job in choices.times if deadlines[job] <= deadline]
        heads = sorted(model.horizons.earliest.start[jobs, stage].tolist())[: len(machines)]
        work = LinearExpr.sum([choices.times[job] * choices.leads[job] for job in jobs])
        model.cp.add(work <= sum(deadline - head for head in heads))
