"""The orders of the jobs on a stage's only machine, as paths through the states (jobs done, last job).

Each state is timed as if the other stages never made a job wait. Arcs on no path that could beat a known cost are cut.
"""

from collections.abc import Collection
from typing import NamedTuple

from hfs_opt.core.bounds import term_bounds
from hfs_opt.core.bounds.alone import alone_of
from hfs_opt.core.calendars import NEVER
from hfs_opt.core.shop import NONE, CostTerm, Measure, Shop
from hfs_opt.core.timing import end_time, fitting_start, ready_time
from hfs_opt.models.milp.ranges import Ranges, last_stage

State = tuple[int, int]
"""The jobs that are done, as bits, and the last of them."""
EMPTY: State = (0, NONE)


class Arc(NamedTuple):
    source: State
    target: State
    job: int
    work: int
    """The job's setup and its time."""
    end: int
    """The job's earliest end."""


def timed_arcs(shop: Shop, ranges: Ranges, machine: int, jobs: list[int]) -> list[Arc]:
    """The arcs whose jobs can end within their ranges, in the order of how many jobs are done."""
    stage, calendars, anticipatory = shop.stage_of[machine], shop.calendars, bool(shop.anticipatory[machine])
    arrivals, times = alone_of(shop).arrival[:, stage].tolist(), shop.times[:, machine].tolist()
    setups = {(last, job): shop.setup_time(machine, last, job) for last in (NONE, *jobs) for job in jobs}
    latest, arcs = ranges.latest_end[:, stage].tolist(), []
    layer = {EMPTY: int(shop.free_from[machine])}
    while layer:
        following: dict[State, int] = {}
        for (done, last), free in layer.items():
            for job in (job for job in jobs if not done >> job & 1):
                ready = ready_time(calendars, machine, free, arrivals[job], setups[last, job], anticipatory)
                end = end_time(calendars, machine, fitting_start(calendars, machine, ready, times[job]), times[job])
                if end <= latest[job]:
                    target = done | 1 << job, job
                    arcs.append(Arc((done, last), target, job, setups[last, job] + times[job], end))
                    following[target] = min(end, following.get(target, end))
        layer = following
    return arcs


def latest_ends(arcs: list[Arc], ranges: Ranges, stage: int, jobs: list[int]) -> dict[Arc, int]:
    """The arcs that leave time for all remaining jobs, each with the latest end that does."""
    everything, latest = sum(1 << job for job in jobs), ranges.latest_end[:, stage].tolist()
    by_state, kept = {(everything, job): NEVER for job in jobs}, {}
    for arc in reversed(arcs):
        if arc.end <= (end := min(latest[arc.job], by_state.get(arc.target, -1))):
            kept[arc] = end
            by_state[arc.source] = max(by_state.get(arc.source, -1), end - arc.work)
    reached = {EMPTY}
    for arc in arcs:
        if arc in kept and arc.source in reached:
            reached.add(arc.target)
    return {arc: kept[arc] for arc in arcs if arc in kept and arc.source in reached}


def cheaper_arcs(shop: Shop, stage: int, arcs: list[Arc], cost: int, spared: Collection[State]) -> list[Arc]:
    """Those that a schedule below this cost can use, and those between the spared states."""
    by_term = [
        [max(least, each) for each in _least_costs(shop, term, stage, arcs)]
        for term, least in zip(shop.terms, term_bounds(shop), strict=True)
    ]
    return [
        arc
        for arc, *costs in zip(arcs, *by_term, strict=True)
        if sum(costs) < cost or (arc.source in spared and arc.target in spared)
    ]


def tails_of(shop: Shop, term: CostTerm, stage: int) -> dict[int, int]:
    """By job: its overrun is at least its end at the stage plus this."""
    last, elapsed = last_stage(shop, term), alone_of(shop).elapsed
    if last < stage or term.measure == Measure.LOST:
        return {}
    tails = elapsed[term.jobs, last] - elapsed[term.jobs, stage] - term.due
    return dict(zip(term.jobs.tolist(), tails.tolist(), strict=True))


def _least_costs(shop: Shop, term: CostTerm, stage: int, arcs: list[Arc]) -> list[int]:
    """For each arc, what the term costs at least in a schedule that uses it."""
    tails = tails_of(shop, term, stage)
    if term.measure == Measure.LARGEST:
        return [term.weights[0] * overrun for overrun in _least_largest_overruns(arcs, tails)]
    weights = dict(zip(term.jobs.tolist(), term.weights, strict=True))
    overruns = [max(0, arc.end + tails.get(arc.job, -NEVER)) for arc in arcs]
    amounts = [min(1, overrun) for overrun in overruns] if term.measure == Measure.COUNT else overruns
    costs = [weights.get(arc.job, 0) * amount for arc, amount in zip(arcs, amounts, strict=True)]
    before: dict[State, int] = {}
    after: dict[State, int] = {}
    for arc, cost in zip(arcs, costs, strict=True):
        _lower(before, arc.target, before.get(arc.source, 0) + cost)
    for arc, cost in zip(reversed(arcs), reversed(costs), strict=True):
        _lower(after, arc.source, after.get(arc.target, 0) + cost)
    return [before.get(arc.source, 0) + cost + after.get(arc.target, 0) for arc, cost in zip(arcs, costs, strict=True)]


def _least_largest_overruns(arcs: list[Arc], tails: dict[int, int]) -> list[int]:
    so_far: dict[State, int] = {}
    # From a state's time, the largest overrun of the remaining jobs is at least so much more.
    to_come: dict[State, int] = {}
    for arc in arcs:
        _lower(so_far, arc.target, max(so_far.get(arc.source, 0), arc.end + tails.get(arc.job, -NEVER)))
    overruns = []
    for arc in reversed(arcs):
        tail = max(tails.get(arc.job, -NEVER), to_come.get(arc.target, -NEVER))
        _lower(to_come, arc.source, arc.work + tail)
        overruns.append(max(so_far.get(arc.source, 0), arc.end + tail))
    return overruns[::-1]


def _lower(values: dict[State, int], state: State, value: int) -> None:
    values[state] = min(value, values.get(state, value))
