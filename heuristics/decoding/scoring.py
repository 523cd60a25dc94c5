"""The cost of a full schedule, as a float that steers a search. The exact cost is `core.timetable.cost_of`."""

from collections.abc import Iterable

from hfs_opt.core.shop import NONE, Measure
from hfs_opt.heuristics.compiling import inlined
from hfs_opt.heuristics.decoding.arrays import PartialSchedule, ShopArrays, WindowRow


@inlined
def overstay(shop: ShopArrays, schedule: PartialSchedule, window: WindowRow, job: int) -> int:
    """By how much the job breaks the window; 0 if it does not."""
    opened = shop.frozen_end[job, window.from_stage] if len(shop.frozen_end) else NONE
    if shop.shortest[job, window.from_stage]:
        opened = schedule.operations[job, window.from_stage].end
    if opened == NONE or not shop.shortest[job, window.to_stage]:
        return 0
    last = schedule.operations[job, window.to_stage]
    closes = last.end if window.until_end else last.start
    return int(max(0, closes - opened - window.limit))


@inlined
def overrun(shop: ShopArrays, schedule: PartialSchedule, term: int, job: int) -> int:
    """By how much the job ends after its due date in the term; for lost jobs, by how much it overstays."""
    if shop.terms[term].measure == Measure.LOST:
        total = 0
        for at in range(len(shop.windows)):
            if not shop.windows[at].hard:
                total += overstay(shop, schedule, shop.windows[at], job)
        return total
    stage = shop.terms[term].stage
    end = schedule.arrival[job] if stage == NONE else schedule.operations[job, stage].end
    return int(max(0, end - shop.job_terms[term, job].due))


@inlined
def schedule_cost(shop: ShopArrays, schedule: PartialSchedule) -> float:
    return cost_of_jobs(shop, schedule, range(len(shop.jobs)))


@inlined
def cost_of_jobs(shop: ShopArrays, schedule: PartialSchedule, jobs: Iterable[int]) -> float:
    cost = 0.0
    for term in range(len(shop.terms)):
        measure, value = shop.terms[term].measure, 0.0
        for job in jobs:
            value = add_to_term(measure, value, shop.job_terms[term, job].weight, overrun(shop, schedule, term, job))
        cost += value
    return cost


@inlined
def add_to_term(measure: int, value: float, weight: float, late: int) -> float:
    """The term's value with one more job."""
    if measure == Measure.LARGEST:
        return max(value, weight * late)
    return value + weight * (late if measure == Measure.TOTAL else min(late, 1))
