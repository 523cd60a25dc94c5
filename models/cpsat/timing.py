"""Each operation's start and end, a job's way through the stages, and its windows."""

import numpy as np
from ortools.sat.python.cp_model import Constraint

from hfs_opt.core.shop import NONE, Bools, TickWindow
from hfs_opt.models.cpsat.model import Model, Time


def add_operations(model: Model, is_open: Bools) -> None:
    shop, hint, (earliest, latest_end, *_) = model.shop, model.hint, model.domains
    durations = np.where(is_open, shop.shortest, hint.end - hint.start)
    varies = is_open & np.column_stack([_duration_varies(model, stage) for stage in range(shop.stage_count)])
    least_start = np.where(varies, earliest.start, np.maximum(earliest.start, earliest.end - durations))
    most_start = latest_end - durations
    if model.scope is not None:
        past = hint.start < hint.start[is_open].min()
        least_start, most_start = np.where(past, hint.start, least_start), np.where(past, hint.start, most_start)
    for job in range(shop.job_count):
        arrival: Time = int(shop.release[job])
        for stage in np.flatnonzero(shop.visits[job]).tolist():
            at = job, stage
            start = model.start[at] = model.integer(least_start[at], most_start[at], hint.start[at])
            model.cp.add(start >= arrival)
            model.arrival[at] = arrival
            if varies[at]:
                arrival = model.end[at] = model.integer(earliest.end[at], latest_end[at], hint.end[at])
            else:
                arrival = model.end[at] = start + int(durations[at])


def _duration_varies(model: Model, stage: int) -> Bools:
    """By job: whether its machine or its batch can make it last longer than its shortest time."""
    shop, machines = model.shop, model.shop.machines(stage)
    times = shop.times[:, machines]
    longest = np.where((times > 0) & (shop.capacity[machines] > 1), times.max(axis=0), times)
    varies: Bools = longest.max(axis=1) > shop.shortest[:, stage]
    return varies


def end_of(model: Model, job: int, stage: int) -> Time:
    """The job's end at a stage that it visits, or, for NONE, at its last one."""
    if stage != NONE:
        return model.end[job, stage]
    route = np.flatnonzero(model.shop.visits[job]).tolist()
    return model.end[job, route[-1]] if route else int(model.shop.release[job])


def keep_window(model: Model, window: TickWindow, job: int) -> Constraint:
    until = model.end[job, window.to_stage] if window.until_end else model.start[job, window.to_stage]
    return model.cp.add(until - model.end[job, window.from_stage] <= window.limit)
