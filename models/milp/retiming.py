"""From decisions to exact times."""

from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hfs_opt.core.shop import NONE, Ints, Shop
from hfs_opt.core.timetable import Timetable

Operation = tuple[int, int]
"""A job and a stage."""
Lag = tuple[Operation | None, Operation, int]
"""The second operation starts at least so long after the first starts, or after time 0."""


class Decisions(NamedTuple):
    sequences: dict[tuple[int, int], list[list[int]]]
    """By stage and machine, the batches in their order."""
    ahead: Collection[tuple[int, int, int]] = ()
    """A job that starts no later than another, at a stage and at the one before."""
    saved: Collection[int] = ()
    """The jobs that keep their soft windows."""


def earliest_timetable(shop: Shop, decisions: Decisions) -> Timetable | None:
    """The earliest times that the decisions allow, or None if they contradict each other.

    Every term grows with the jobs' ends, so no other times are cheaper. A start is put off where a window needs it.
    """
    machines, duration = Timetable.empty(shop).machine, np.zeros_like(shop.shortest)
    for (stage, machine), batches in decisions.sequences.items():
        for batch in batches:
            machines[batch, stage], duration[batch, stage] = machine, shop.times[batch, machine].max()
    lags = list(_window_lags(shop, decisions.saved, duration))
    lags += [((early, at), (late, at), 0) for early, late, stage in decisions.ahead for at in (stage - 1, stage)]
    for (stage, machine), batches in decisions.sequences.items():
        lags += _machine_lags(shop, stage, machine, batches, duration)
    start = _earliest_starts(shop, lags)
    return None if start is None else Timetable(machines, start, start + duration)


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


def _window_lags(shop: Shop, saved: Collection[int], duration: Ints) -> Iterator[Lag]:
    for window in shop.windows:
        for job in window.jobs.tolist():
            if window.hard or job in saved:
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
