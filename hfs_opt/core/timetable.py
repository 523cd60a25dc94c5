"""A schedule as methods see it, and its exact cost."""

from __future__ import annotations

from decimal import Decimal
from operator import mul
from typing import NamedTuple

import numpy as np

from hfs_opt.core.limits import DECIMALS
from hfs_opt.core.schedule import Operation, Schedule
from hfs_opt.core.shop import NONE, Bools, CostTerm, Ints, Measure, Shop, TickWindow


class Timetable(NamedTuple):
    """Arrays by [job, stage], in ticks. Where a job skips a stage its machine is NONE, and its times mean nothing."""

    machine: Ints
    start: Ints
    end: Ints

    @staticmethod
    def empty(shop: Shop) -> Timetable:
        shape = (shop.job_count, shop.stage_count)
        return Timetable(np.full(shape, NONE, np.int64), np.zeros(shape, np.int64), np.zeros(shape, np.int64))

    def copy(self) -> Timetable:
        return Timetable(self.machine.copy(), self.start.copy(), self.end.copy())


def job_ends(shop: Shop, timetable: Timetable) -> Ints:
    ends: Ints = np.where(shop.visits, timetable.end, shop.release[:, None]).max(axis=1)
    return ends


def window_excess(window: TickWindow, timetable: Timetable) -> Ints:
    """By how much each of the window's jobs overstays it; not positive where it holds."""
    until = timetable.end if window.until_end else timetable.start
    stay: Ints = until[window.jobs, window.to_stage] - timetable.end[window.jobs, window.from_stage]
    return stay - window.limit


def lost_jobs(shop: Shop, timetable: Timetable) -> Bools:
    lost = np.zeros(shop.job_count, bool)
    for window in shop.windows:
        if not window.hard:
            lost[window.jobs] |= window_excess(window, timetable) > 0
    return lost


def keeps_hard_windows(shop: Shop, timetable: Timetable) -> bool:
    return not any(window.hard and (window_excess(window, timetable) > 0).any() for window in shop.windows)


def cost_of(shop: Shop, timetable: Timetable) -> int:
    """The objective in the shop's cost units. It is summed in Python's integers, which cannot overflow."""
    return sum(_term_cost(shop, timetable, term) for term in shop.terms)


def _term_cost(shop: Shop, timetable: Timetable, term: CostTerm) -> int:
    ends = job_ends(shop, timetable) if term.stage == NONE else timetable.end[:, term.stage]
    overruns = np.maximum(ends[term.jobs] - term.due, 0)
    if term.measure == Measure.LARGEST:
        return term.weights[0] * int(overruns.max())
    if term.measure == Measure.TOTAL:
        return int(sum(map(mul, term.weights, overruns.tolist())))
    counted = overruns > 0 if term.measure == Measure.COUNT else lost_jobs(shop, timetable)[term.jobs]
    return int(sum(map(mul, term.weights, counted.tolist())))


def to_schedule(shop: Shop, timetable: Timetable) -> Schedule:
    instance = shop.instance
    names = [machine.name for stage in instance.stages for machine in stage.machines]
    machine = timetable.machine.tolist()
    start, end = (timetable.start / shop.scale).tolist(), (timetable.end / shop.scale).tolist()
    return Schedule(
        tuple(
            Operation(job.name, stage.name, names[machine[j][s]], start[j][s], end[j][s])
            for j, job in enumerate(instance.jobs)
            for s, stage in enumerate(instance.stages)
            if machine[j][s] != NONE
        )
    )


def to_timetable(shop: Shop, schedule: Schedule) -> Timetable:
    """The timetable of a schedule that the checker has accepted.

    Times between ticks are rounded down. Every rule compares two times with
    a whole number of ticks between them, so rounding all of them down breaks none and costs nothing.
    """
    instance = shop.instance
    jobs = {job.name: at for at, job in enumerate(instance.jobs)}
    places = [(at, stage.name, machine.name) for at, stage in enumerate(instance.stages) for machine in stage.machines]
    machines = {(stage, name): (at, number) for number, (at, stage, name) in enumerate(places)}
    timetable = Timetable.empty(shop)
    for operation in schedule:
        stage, machine = machines[operation.stage, operation.machine]
        at = jobs[operation.job], stage
        timetable.machine[at] = machine
        timetable.start[at] = _floor_ticks(operation.start, shop.scale)
        timetable.end[at] = _floor_ticks(operation.end, shop.scale)
    return timetable


def _floor_ticks(time: float, scale: int) -> int:
    return int(round(Decimal(repr(float(time))), DECIMALS) * scale)
