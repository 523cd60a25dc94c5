"""In a sub-model, the operations that keep their order: chains of precedences in place of choices."""

from itertools import pairwise

from ortools.sat.python.cp_model import Constraint, IntervalVar

from hfs_opt.core.shop import NONE
from hfs_opt.models.cpsat.model import Model, PoolChoices
from hfs_opt.models.cpsat.pools import Pool
from hfs_opt.models.cpsat.scope import Scope


def follow(model: Model, stage: int, machine: int, before: int, batch: list[int]) -> list[Constraint]:
    """The batch comes directly after job `before` on the machine, or first (NONE)."""
    setup = model.shop.setup_time(machine, before, batch[0])
    ready = [model.end[before, stage] if before != NONE else 0]
    arrivals = [] if model.shop.anticipatory[machine] else [model.arrival[job, stage] for job in batch]
    return [model.cp.add(model.start[batch[0], stage] >= time + setup) for time in (*ready, *arrivals)]


def keep_sequences(model: Model, scope: Scope, choices: PoolChoices) -> None:
    stage = choices.pool.stage
    for machine in choices.pool.machines:
        before, _, after = scope.queue(stage, machine)
        chains = [[[NONE], *before], after] if choices.times else [[[NONE], *before, *after]]
        for chain in chains:
            for previous, batch in pairwise(chain):
                follow(model, stage, machine, previous[0], batch)
        for batch in before + after:
            for job in batch[1:]:
                model.cp.add(model.start[job, stage] == model.start[batch[0], stage])
        passed = model.end if model.shop.capacity[machine] == 1 else model.start
        for job, later in pairwise(scope.kept_order(stage, machine)):
            model.cp.add(passed[job, stage] <= model.start[later, stage])


def fixed_intervals(model: Model, scope: Scope, pool: Pool) -> list[IntervalVar]:
    """Each machine is taken until its batches before the open span end, and from when those after it start."""
    horizon, intervals = int(model.domains.latest_end.max()), []
    for machine in pool.machines:
        before, _, after = scope.queue(pool.stage, machine)
        if before:
            end = model.end[before[-1][0], pool.stage]
            intervals.append(model.cp.new_interval_var(0, end, end, ""))
        if after:
            start = model.start[after[0][0], pool.stage]
            intervals.append(model.cp.new_interval_var(start, horizon - start, horizon, ""))
    return intervals
