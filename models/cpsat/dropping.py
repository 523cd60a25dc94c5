"""Late jobs drop out of the model where only their number counts, and are appended to each solution."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from hfs_opt.core.shop import NONE, Measure, Shop
from hfs_opt.core.timetable import Timetable
from hfs_opt.models.cpsat.horizons import Horizons, pull_back


class Deadline(NamedTuple):
    stage: int
    due: int


def droppable_jobs(shop: Shop) -> dict[int, Deadline]:
    """The jobs that, once late, can move behind all others at no cost to themselves or to anyone else.

    That rules out machines with setups, where a late job may be a cheap bridge between two families, and with
    batches, whose end it may set.
    """
    terms_of = Counter(job for term in shop.terms for job in term.jobs.tolist())
    tied = np.asarray(shop.times[:, shop.has_setup | (shop.capacity > 1)].any(axis=1) | ~shop.visits.any(axis=1))
    for window in shop.windows:
        tied[window.jobs] |= window.hard
    return {
        job: Deadline(term.stage, due)
        for term in shop.terms
        if term.measure == Measure.COUNT
        for job, due in zip(term.jobs.tolist(), term.due.tolist(), strict=True)
        if terms_of[job] == 1 and not tied[job]
    }


def drop_late_jobs(deadlines: dict[int, Deadline], horizons: Horizons, guide: Timetable) -> None:
    """Ends the jobs' horizons at their deadlines, and takes the late ones off the guide's machines."""
    earliest = horizons.earliest
    for job, (stage, due) in deadlines.items():
        horizons.latest_end[job, stage] = min(horizons.latest_end[job, stage], max(due, earliest.end[job, stage]))
        measured = np.flatnonzero(horizons.passage[job])[-1] if stage == NONE else stage
        if guide.end[job, measured] > due:
            guide.machine[job], guide.start[job], guide.end[job] = NONE, earliest.start[job], earliest.end[job]
    pull_back(horizons.latest_end, horizons.passage)


def append_jobs(shop: Shop, timetable: Timetable, jobs: list[int]) -> None:
    """Puts each job last on the machine where it ends first. It overtakes nobody where order must be kept."""
    placed = timetable.machine != NONE
    free_at = np.zeros(shop.machine_count, np.int64)
    np.maximum.at(free_at, timetable.machine[placed], timetable.end[placed])
    last_start = np.where(placed, timetable.start, 0).max(axis=0)
    ordered = shop.keep_order | np.append(shop.keep_order[1:], False)
    for job in jobs:
        arrival = shop.release[job]
        for stage in np.flatnonzero(shop.visits[job]).tolist():
            ready = max(arrival, last_start[stage]) if ordered[stage] else arrival
            usable = [machine for machine in shop.machines(stage) if shop.times[job, machine]]
            arrival, machine = min((max(ready, free_at[each]) + shop.times[job, each], each) for each in usable)
            timetable.machine[job, stage] = machine
            timetable.start[job, stage] = last_start[stage] = arrival - shop.times[job, machine]
            timetable.end[job, stage] = free_at[machine] = arrival
