"""How early each operation can run, and how late it need run in a schedule that is worth finding."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hfs_opt.core.features import OBJECTIVES, SHOP_RULES, declare
from hfs_opt.core.shop import NO_DUE, NONE, Ints, Measure, Shop
from hfs_opt.core.timetable import Timetable, cost_of, job_ends

CAP_BY_COST = declare("cpsat: latest ends by cost", SHOP_RULES | OBJECTIVES)


class Domains(NamedTuple):
    """Arrays by [job, stage], in ticks."""

    earliest: Timetable
    """At a stage that the job skips, both times are its arrival."""
    latest_end: Ints
    least_elapsed: Ints
    """The least time from the job's arrival at the stage to its end there."""
    least_setup: Ints
    """[job, machine]"""


def domains_of(shop: Shop, incumbent: Timetable | None) -> Domains:
    """With an incumbent, they hold every schedule that costs no more and ends by the shop's horizon, and itself."""
    least_setup = np.column_stack([_least_setups(shop, machine) for machine in range(shop.machine_count)])
    earliest, least_elapsed = _earliest(shop, least_setup)
    horizon = shop.horizon if incumbent is None else max(shop.horizon, int(job_ends(shop, incumbent).max()))
    latest_end = np.full_like(least_elapsed, horizon)
    if incumbent is not None and CAP_BY_COST.covers(shop.features):
        _cap_by_cost(shop, earliest, latest_end, cost_of(shop, incumbent))
    return Domains(earliest, leave_tails(latest_end, least_elapsed), least_elapsed, least_setup)


def leave_tails(latest_end: Ints, least_elapsed: Ints) -> Ints:
    """Leaves each job the time to pass its later stages."""
    for stage in range(least_elapsed.shape[1] - 1, 0, -1):
        latest_end[:, stage - 1] = np.minimum(latest_end[:, stage - 1], latest_end[:, stage] - least_elapsed[:, stage])
    return latest_end


def _least_setups(shop: Shop, machine: int) -> Ints:
    has_sibling = np.bincount(shop.family) > 1
    if shop.setup_table[machine] == NONE:
        between = np.where(has_sibling, 0, shop.changeover[machine])
    else:
        table = shop.setup_tables[shop.setup_table[machine]]
        between = np.where(np.diag(~has_sibling), NO_DUE, table).min(axis=0)
    least: Ints = np.minimum(between, shop.first_setup[machine])[shop.family]
    return least


def _earliest(shop: Shop, least_setup: Ints) -> tuple[Timetable, Ints]:
    earliest, least_elapsed, arrival = Timetable.empty(shop), np.zeros_like(shop.shortest), shop.release
    for stage in range(shop.stage_count):
        machines, visits = shop.machines(stage), shop.visits[:, stage]
        times, setups = shop.times[:, machines], least_setup[:, machines]
        waits = np.where(times > 0, setups * ~shop.anticipatory[machines], NO_DUE)
        starts = np.maximum(arrival[:, None] + waits, setups)
        least_elapsed[:, stage] = np.where(visits, (waits + times).min(axis=1), 0)
        earliest.start[:, stage] = np.where(visits, starts.min(axis=1), arrival)
        earliest.end[:, stage] = arrival = np.where(visits, (starts + times).min(axis=1), arrival)
    return earliest, least_elapsed


def _cap_by_cost(shop: Shop, earliest: Timetable, latest_end: Ints, most_cost: int) -> None:
    """No job can use up more than what the incumbent costs above the earliest times."""
    without_windows = tuple(term for term in shop.terms if term.measure != Measure.LOST)
    spare = most_cost - cost_of(replace(shop, terms=without_windows), earliest)
    for term in without_windows:
        # NONE picks the last column, which holds the job's end even if it skips that stage.
        overruns = np.maximum(earliest.end[term.jobs, term.stage] - term.due, 0).tolist()
        if term.measure == Measure.LARGEST:
            overruns = [max(overruns)] * len(overruns)
        for job, due, weight, overrun in zip(term.jobs, term.due.tolist(), term.weights, overruns, strict=True):
            if term.measure != Measure.COUNT or (overrun == 0 and weight > spare):
                latest_end[job, term.stage] = min(int(latest_end[job, term.stage]), due + overrun + spare // weight)
