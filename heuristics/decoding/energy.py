"""What annealing minimises: the cost, and a second measure that tells schedules of equal cost apart.

Ties in a maximum are broken by the second-largest value, and ties in a count of late or lost jobs by how far each job
is from its limit.
"""

import numpy as np

from hfs_opt.core.calendars import NEVER
from hfs_opt.core.shop import NONE, Ints, Measure
from hfs_opt.heuristics import tuning
from hfs_opt.heuristics.compiling import inlined
from hfs_opt.heuristics.decoding.arrays import PartialSchedule, ShopArrays
from hfs_opt.heuristics.decoding.scoring import overrun, overstay


def typical_time(shop: ShopArrays) -> float:
    """The mean processing time: the scale on which a job is near its limit or far from it."""
    return max(1.0, float(shop.shortest.sum()) / max(1, int(np.count_nonzero(shop.shortest))))


def cost_scale(shop: ShopArrays) -> float:
    """About what it costs to delay a job by one operation."""
    counts = np.isin(shop.terms["measure"], (Measure.COUNT, Measure.LOST))
    return max(1.0, float((shop.job_terms["weight"].max(axis=1) * np.where(counts, 1, typical_time(shop))).sum()))


@inlined
def schedule_energy(shop: ShopArrays, schedule: PartialSchedule, typical_time: float) -> tuple[float, float]:
    """The cost and the energy."""
    cost = energy = 0.0
    for term in range(len(shop.terms)):
        term_cost, term_energy = _measure(shop, schedule, term, typical_time)
        cost, energy = cost + term_cost, energy + term_energy
    return cost, energy


@inlined
def _measure(shop: ShopArrays, schedule: PartialSchedule, term: int, typical_time: float) -> tuple[float, float]:
    measure, stage = shop.terms[term].measure, shop.terms[term].stage
    cost = energy = second = 0.0
    for job in range(len(shop.jobs)):
        weight, late = shop.job_terms[term, job].weight, overrun(shop, schedule, term, job)
        if measure == Measure.LARGEST:
            cost, second = max(cost, weight * late), max(second, min(cost, weight * late))
        elif measure == Measure.TOTAL:
            cost += weight * late
        elif late:
            cost += weight
            energy += weight * (1 - tuning.BARELY_LATE_DISCOUNT * typical_time / (late + typical_time))
        elif measure == Measure.COUNT and weight:
            end = schedule.arrival[job] if stage == NONE else schedule.operations[job, stage].end
            energy += (
                weight
                * tuning.BARELY_ON_TIME_PENALTY
                * typical_time
                / (shop.job_terms[term, job].due - end + typical_time)
            )
    return cost, energy if measure >= Measure.COUNT else cost + tuning.SECOND_LARGEST_SHARE * second


@inlined
def violation(shop: ShopArrays, schedule: PartialSchedule, jobs: Ints) -> float:
    """How far the hard windows are overstayed, plus the number of jobs that never end. 0 if the schedule is valid."""
    total = 0.0
    for job in jobs:
        total += schedule.arrival[job] >= NEVER
    for window in shop.windows:
        if window.hard:
            for job in jobs:
                total += overstay(shop, schedule, window, job)
    return total
