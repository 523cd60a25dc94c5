"""A stage's capacity once more, tick by tick, with its idle time counted.

A cumulative constraint does not notice that a machine which idles now leaves too little time for the work later.
Here the idle ticks have a fixed sum. That closes proofs on a nearly full stage many times faster.
"""

from ortools.sat.python.cp_model import IntVar, LinearExpr

from hfs_opt.models.cpsat.model import Model, PoolChoices

_MOST_TICKS = 250


def add_occupancy(model: Model, choices: PoolChoices) -> bool:
    """For identical machines that take every one of the jobs. Returns False if the stage lasts too many ticks."""
    (stage, machines), jobs = choices.pool, list(choices.times)
    ticks = range(model.horizons.earliest.start[jobs, stage].min(), model.horizons.latest_end[jobs, stage].max())
    if len(ticks) > _MOST_TICKS:
        return False
    running = [_running(model, job, stage, time) for job, time in choices.times.items()]
    starts, ends = model.guide.start[jobs, stage], model.guide.end[jobs, stage]
    idle = []
    for tick in ticks:
        idle.append(model.integer(0, len(machines), len(machines) - ((starts <= tick) & (tick < ends)).sum()))
        model.cp.add(LinearExpr.sum([job[tick] for job in running if tick in job]) + idle[-1] == len(machines))
    model.cp.add(LinearExpr.sum(idle) == len(machines) * len(ticks) - sum(choices.times.values()))
    return True


def _running(model: Model, job: int, stage: int, time: int) -> dict[int, IntVar]:
    """By tick, whether the operation runs during it."""
    first, last = int(model.horizons.earliest.start[job, stage]), int(model.horizons.latest_end[job, stage]) - time
    start, hint = model.start[job, stage], model.guide.start[job, stage]
    started = {tick: model.boolean(hint <= tick) for tick in range(first, last)}
    for tick, has_started in started.items():
        model.cp.add(start <= tick).only_enforce_if(has_started)
        model.cp.add(start > tick).only_enforce_if(~has_started)
    running = {tick: model.boolean(hint <= tick < hint + time) for tick in range(first, last + time)}
    for tick, runs in running.items():
        model.cp.add(runs == started.get(tick, 1) - started.get(tick - time, 0))
    return running
