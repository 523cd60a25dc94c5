"""From a solver's values to an exact timetable. Only its decisions count: tolerances blur its times."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np

from hfs_opt.core.shop import NONE, Ints, Shop
from hfs_opt.core.timetable import Timetable
from hfs_opt.models.milp.model import Model

Values = Mapping[str, float]
"""By variable name."""
Operation = tuple[int, int]
"""A job and a stage."""
Lag = tuple[Operation | None, Operation, int]
"""The second operation starts at least so long after the first starts, or after time 0."""


def exact_timetable(model: Model, values: Values) -> Timetable | None:
    """The earliest times that the solver's decisions allow; None if they hold only within its tolerances.

    Every term grows with the jobs' ends, so no other times are cheaper. A start is put off where a window needs it.
    """
    shop, timetable = model.shop, Timetable.empty(model.shop)
    sequences = _sequences(model, values)
    duration = np.zeros_like(timetable.start)
    for (stage, machine), batches in sequences.items():
        for batch in batches:
            timetable.machine[batch, stage], duration[batch, stage] = machine, shop.times[batch, machine].max()
    lags = [*_order_lags(model, values), *_window_lags(model, values, duration)]
    for (stage, machine), batches in sequences.items():
        lags += _machine_lags(shop, stage, machine, batches, duration)
    start = _earliest_starts(shop, lags)
    return None if start is None else Timetable(timetable.machine, start, start + duration)


def _sequences(model: Model, values: Values) -> dict[tuple[int, int], list[list[int]]]:
    """By stage and machine, the batches in their order."""
    followers = defaultdict(list)
    for (job, leader, machine), joins in model.joins.items():
        if values[joins.name] > 0.5:
            followers[leader, machine].append(job)
    sequences = {}
    for stage in range(model.shop.stage_count):
        for machine in model.shop.machines(stage):
            leaders = [job for job in model.jobs_on(machine) if values[model.leads[job, machine].name] > 0.5]
            starts = {job: values[model.start[job, stage].name] for job in leaders}
            leaders.sort(key=starts.__getitem__)
            sequences[stage, machine] = [[job, *followers[job, machine]] for job in leaders]
    return sequences


def _machine_lags(shop: Shop, stage: int, machine: int, batches: list[list[int]], duration: Ints) -> Iterator[Lag]:
    for before, batch in pairwise([[NONE], *batches]):
        leader, setup = (batch[0], stage), shop.setup_time(machine, before[0], batch[0])
        if before[0] == NONE:
            yield None, leader, setup
        else:
            yield (before[0], stage), leader, duration[before[0], stage] + setup
        for job in batch:
            yield _arrival_lag(shop, job, stage, duration, 0 if shop.anticipatory[machine] else setup)
        for job in batch[1:]:
            yield from ((leader, (job, stage), 0), ((job, stage), leader, 0))


def _arrival_lag(shop: Shop, job: int, stage: int, duration: Ints, wait: int) -> Lag:
    earlier = np.flatnonzero(shop.visits[job, :stage])
    if not len(earlier):
        return None, (job, stage), shop.release[job] + wait
    return (job, earlier[-1]), (job, stage), duration[job, earlier[-1]] + wait


def _order_lags(model: Model, values: Values) -> Iterator[Lag]:
    for (one, other, stage), ahead in model.ahead.items():
        early, late = (one, other) if values[ahead.name] > 0.5 else (other, one)
        yield from (((early, at), (late, at), 0) for at in (stage - 1, stage))


def _window_lags(model: Model, values: Values, duration: Ints) -> Iterator[Lag]:
    kept = {job for job, lost in model.lost.items() if values[lost.name] < 0.5}
    for window in model.shop.windows:
        for job in window.jobs.tolist():
            if window.hard or job in kept:
                opening, closing = (job, window.from_stage), (job, window.to_stage)
                yield closing, opening, duration[closing] * window.until_end - window.limit - duration[opening]


def _earliest_starts(shop: Shop, lags: list[Lag]) -> Ints | None:
    """Longest paths by Bellman and Ford's method. The entry after the last operation stands for time 0."""
    zero, width = shop.shortest.size, shop.stage_count
    rows = [(zero if a is None else a[0] * width + a[1], b[0] * width + b[1], lag) for a, b, lag in lags]
    sources, targets, lengths = np.array(rows, np.int64).reshape(-1, 3).T
    start = np.zeros(zero + 1, np.int64)
    for _ in range(zero + 2):
        needed = start[sources] + lengths
        if (needed <= start[targets]).all():
            return start[:zero].reshape(shop.shortest.shape)
        if needed.max() > shop.horizon:
            break
        np.maximum.at(start, targets, needed)
    return None
