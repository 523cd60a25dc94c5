"""Which pool runs each operation, and that no pool runs more at once than it has machines."""

from collections import defaultdict

import numpy as np
from ortools.sat.python.cp_model import IntervalVar, IntVar, LinearExpr

from hfs_opt.core.shop import Bools
from hfs_opt.models.cpsat.batches import add_batches, hinted_batches
from hfs_opt.models.cpsat.fixed_sequences import fixed_intervals, keep_sequences
from hfs_opt.models.cpsat.model import Model, PoolChoices
from hfs_opt.models.cpsat.pairs import add_pairs, pairs_suffice
from hfs_opt.models.cpsat.pools import Pool, pools_of
from hfs_opt.models.cpsat.setups import add_sequences


def add_stage(model: Model, stage: int, is_open: Bools) -> list[PoolChoices]:
    shop = model.shop
    pools = [_choose(model, pool, is_open) for pool in pools_of(shop, stage, pool_setups=model.scope is None)]
    for choices in pools:
        if model.scope is not None:
            keep_sequences(model, model.scope, choices)
        if choices.times:
            add_batches(model, choices)
            _limit_pool(model, choices)
            if shop.has_setup[choices.pool.machine]:
                _add_setups(model, choices)
    intervals = _assign_once(model, stage, pools)
    if len(pools) > 1 and shop.capacity[shop.machines(stage)].max() == 1:
        # Redundant, but it propagates before any pool is chosen.
        _limit_overlap(model, intervals, sum(len(choices.pool.machines) for choices in pools))
    return pools


def _choose(model: Model, pool: Pool, is_open: Bools) -> PoolChoices:
    times = model.shop.times[:, pool.machine]
    may_come = is_open[:, pool.stage] & (times > 0)
    if model.scope is not None:
        may_come &= model.scope.free[:, pool.stage] | np.isin(model.hint.machine[:, pool.stage], pool.machines)
    choices = PoolChoices(pool, {job: int(times[job]) for job in np.flatnonzero(may_come).tolist()})
    leaders = {choices.leader_of(batch) for m in pool.machines for batch in hinted_batches(model, choices, m)}
    choices.leads = {job: model.boolean(job in leaders) for job in choices.times}
    return choices


def _add_setups(model: Model, choices: PoolChoices) -> None:
    if not pairs_suffice(model, choices):
        add_sequences(model, choices)
    add_pairs(model, choices)


def _assign_once(model: Model, stage: int, pools: list[PoolChoices]) -> list[IntervalVar]:
    """Each job leads or joins one batch, which sets its duration. Returns the jobs' intervals."""
    ways: dict[int, list[tuple[IntVar, int]]] = defaultdict(list)
    for choices in pools:
        for job, leads in choices.leads.items():
            ways[job].append((leads, choices.times[job]))
        for (job, leader), joins in choices.joins.items():
            ways[job].append((joins, choices.times[leader]))
    intervals = []
    for job, options in ways.items():
        model.step()
        at, shortest = (job, stage), int(model.shop.shortest[job, stage])
        if job in model.dropped:
            options.append((model.dropped[job], shortest))
        literals, times = zip(*options, strict=True)
        model.cp.add_exactly_one(literals)
        duration: IntVar | int = times[0]
        if min(times) < max(times):
            duration = model.integer(min(times), max(times), model.hint.end[at] - model.hint.start[at])
            model.cp.add(duration == shortest + LinearExpr.weighted_sum(literals, [t - shortest for t in times]))
        model.cp.add(model.end[at] == model.start[at] + duration)
        present = ~model.dropped[job] if job in model.dropped else True
        intervals.append(model.cp.new_optional_interval_var(model.start[at], duration, model.end[at], present, ""))
    return intervals


def _limit_pool(model: Model, choices: PoolChoices) -> None:
    stage, intervals = choices.pool.stage, []
    for job, leads in choices.leads.items():
        model.step()
        setup = int(model.domains.least_setup[job, choices.pool.machine])
        begins, lasts = model.start[job, stage] - setup, setup + choices.times[job]
        intervals.append(model.cp.new_optional_fixed_size_interval_var(begins, lasts, leads, ""))
    if model.scope is not None:
        intervals += fixed_intervals(model, model.scope, choices.pool)
    _limit_overlap(model, intervals, len(choices.pool.machines))


def _limit_overlap(model: Model, intervals: list[IntervalVar], machine_count: int) -> None:
    if machine_count == 1:
        model.cp.add_no_overlap(intervals)
    elif len(intervals) > machine_count:
        model.cp.add_cumulative(intervals, [1] * len(intervals), machine_count)
