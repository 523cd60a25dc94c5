"""A stage's capacity once more, tick by tick, with its idle time counted.

A cumulative constraint does not notice that a machine which idles now leaves too little time for the work later.
Here the idle ticks have a fixed sum. That closes proofs on a nearly full stage many times faster.
"""

from ortools.sat.python.cp_model import IntVar, LinearExpr

from hfs_opt.core.features import SHOP_RULES, Feature, declare
from hfs_opt.models.cpsat.model import Model, PoolChoices

TIME_INDEXED = declare(
    "cpsat: time-indexed capacity",
    SHOP_RULES - {Feature.UNRELATED_MACHINES, Feature.SETUPS, Feature.BATCHES}
    | {Feature.TRANSPORT, Feature.BUFFERS, Feature.NOW, Feature.MAKESPAN},
)

_MOST_TICKS = 250


def add_time_indexed_capacity(model: Model, choices: PoolChoices) -> bool:
    """For identical machines that take every one of the jobs. Returns whether it added anything."""
    (stage, machines), jobs = choices.pool, list(choices.times)
    ticks = range(model.domains.earliest.start[jobs, stage].min(), model.domains.latest_end[jobs, stage].max())
    if len(ticks) > _MOST_TICKS or not TIME_INDEXED.covers(model.shop.features_at(stage)):
        return False
    running = [_running(model, job, stage, time) for job, time in choices.times.items()]
    starts, ends = model.hint.start[jobs, stage], model.hint.end[jobs, stage]
    idle = []
    for tick in ticks:
        idle.append(model.integer(0, len(machines), len(machines) - ((starts <= tick) & (tick < ends)).sum()))
        model.cp.add(LinearExpr.sum([job[tick] for job in running if tick in job]) + idle[-1] == len(machines))
    model.cp.add(LinearExpr.sum(idle) == len(machines) * len(ticks) - sum(choices.times.values()))
    return True


def _running(model: Model, job: int, stage: int, time: int) -> dict[int, IntVar]:
    """By tick, whether the operation runs during it."""
    first, last = int(model.domains.earliest.start[job, stage]), int(model.domains.latest_end[job, stage]) - time
    start, hint = model.start[job, stage], model.hint.start[job, stage]
    started = {tick: model.boolean(hint <= tick) for tick in range(first, last)}
    for tick, has_started in started.items():
        model.cp.add(start <= tick).only_enforce_if(has_started)
        model.cp.add(start > tick).only_enforce_if(~has_started)
    running = {tick: model.boolean(hint <= tick < hint + time) for tick in range(first, last + time)}
    for tick, runs in running.items():
        model.cp.add(runs == started.get(tick, 1) - started.get(tick - time, 0))
    return running
