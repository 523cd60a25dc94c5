"""The exact optimum of a tiny shop, by exhaustive search. It shares no code with any method.

Once machines, batches and sequences are chosen, every rule says that one start is at least another plus a constant.
The least starts that obey such rules are best for every term. The two rules that leave a choice, `keep_order` and a
soft window, are branched on when those starts break them. So the search is exact where a delay pays, too.
"""

from collections.abc import Mapping
from fractions import Fraction
from itertools import combinations, pairwise

from hfs_opt import Operation, Schedule
from hfs_opt.core.verdict import judge

TICKS = 10**6
ZERO = "time zero"


def enumerate_optimum(instance):
    """The least objective, or None if there is no schedule. Quick up to about 4 jobs, 3 stages and 2 machines."""
    search = _Search(instance)
    search.place(0, {}, [], {ZERO: 0})
    if search.schedule is None:
        return None
    verdict = judge(instance, search.schedule)
    assert verdict, verdict.violations
    assert verdict.objective == float(search.best)
    return verdict.objective


def _ticks(time):
    return round(time * TICKS)


def _time(job, stage, machine):
    times = job.times[stage.name]
    return _ticks(times.get(machine.name, 0) if isinstance(times, Mapping) else times)


def _setup(setup, before, job):
    if setup is None:
        return 0
    if before is None:
        return _ticks(setup.first.get(job.family, 0) if isinstance(setup.first, Mapping) else setup.first)
    if isinstance(setup.between, Mapping):
        return _ticks(setup.between.get(before.family, {}).get(job.family, 0))
    return _ticks(setup.between) if before.family != job.family else 0


def _arrangements(stage, jobs):
    """Every way to give each machine a sequence of batches."""
    if not jobs:
        yield [[] for _ in stage.machines]
        return
    job = jobs[0]
    for rest in _arrangements(stage, jobs[1:]):
        for at, (machine, queue) in enumerate(zip(stage.machines, rest, strict=True)):
            if not _time(job, stage, machine):
                continue
            mixes = not (stage.batch_by_family or stage.setup_of(machine))
            queues = [[*queue[:place], [job], *queue[place:]] for place in range(len(queue) + 1)]
            for place, batch in enumerate(queue):
                if len(batch) < machine.batch and (mixes or batch[0].family == job.family):
                    queues.append([*queue[:place], [*batch, job], *queue[place + 1 :]])
            yield from ([*rest[:at], changed, *rest[at + 1 :]] for changed in queues)


def _least_starts(lags, starts):
    """The least starts, from `starts` up, with start[after] >= start[before] + lag. None if there are none."""
    starts = dict(starts)
    for _ in range(len(starts) + 1):
        settled = True
        for before, after, lag in lags:
            if starts[after] < starts[before] + lag:
                starts[after], settled = starts[before] + lag, False
        if settled:
            return starts
    return None


class _Search:
    """Operations are keyed by job name and stage name. `placed` holds each one's machine name and duration."""

    def __init__(self, instance):
        self.instance, self.best, self.schedule = instance, None, None
        self.arrangements = [
            list(_arrangements(stage, [job for job in instance.jobs if stage.name in job.times]))
            for stage in instance.stages
        ]

    def place(self, at, placed, lags, starts, lost=frozenset()):
        starts = _least_starts(lags, starts)
        if starts is None:
            return
        cost = self.cost(placed, starts, lost)
        if self.best is not None and cost >= self.best:
            return
        if choices := self.repairs(placed, starts, lost):
            for more_lags, more_lost in choices:
                self.place(at, placed, lags + more_lags, starts, lost | more_lost)
        elif at == len(self.instance.stages):
            self.best, self.schedule = cost, self.to_schedule(placed, starts)
        else:
            for queues in self.arrangements[at]:
                now_placed = dict(placed)
                more_lags = list(self.stage_lags(self.instance.stages[at], queues, now_placed))
                self.place(at + 1, now_placed, lags + more_lags, dict.fromkeys(now_placed, 0) | starts, lost)

    def stage_lags(self, stage, queues, placed):
        """Adds the stage's operations to `placed`, and yields their rules."""
        for machine, queue in zip(stage.machines, queues, strict=True):
            setup, before = stage.setup_of(machine), None
            for batch in queue:
                needed = _setup(setup, before, batch[0])
                head = batch[0].name, stage.name
                for job in batch:
                    key = job.name, stage.name
                    source, lag = self.arrival(job, stage, placed)
                    placed[key] = machine.name, max(_time(member, stage, machine) for member in batch)
                    yield source, key, lag + (needed if setup and not setup.anticipatory else 0)
                    yield from [(head, key, 0), (key, head, 0)] if key != head else []
                if before is None:
                    yield ZERO, head, needed
                else:
                    yield (before.name, stage.name), head, placed[before.name, stage.name][1] + needed
                before = batch[0]

    def arrival(self, job, stage, placed):
        route = [each.name for each in self.instance.stages if each.name in job.times]
        if route[0] == stage.name:
            return ZERO, _ticks(job.release)
        previous = job.name, route[route.index(stage.name) - 1]
        return previous, placed[previous][1]

    def repairs(self, placed, starts, lost):
        """The ways out of the first broken window or order, each as more lags and more lost jobs."""
        for window in self.instance.windows:
            for job in self.instance.jobs:
                first, last = (job.name, window.from_stage), (job.name, window.to_stage)
                if first in placed and last in placed and (window.hard or job.name not in lost):
                    lag = (placed[last][1] if window.until == "end" else 0) - placed[first][1] - _ticks(window.limit)
                    if starts[first] < starts[last] + lag:
                        return [([(last, first, lag)], set())] + ([] if window.hard else [([], {job.name})])
        for before, stage in pairwise(self.instance.stages):
            for a, b in combinations([job.name for job in self.instance.jobs], 2) if stage.keep_order else ():
                keys = [(a, before.name), (b, before.name), (a, stage.name), (b, stage.name)]
                if all(key in placed for key in keys):
                    a_before, b_before, a_here, b_here = keys
                    if (starts[a_before] - starts[b_before]) * (starts[a_here] - starts[b_here]) < 0:
                        a_leads = [(a_before, b_before, 0), (a_here, b_here, 0)]
                        return [(a_leads, set()), ([(b_before, a_before, 0), (b_here, a_here, 0)], set())]
        return []

    def cost(self, placed, starts, lost):
        """Stages that are not placed yet take their shortest times, so this never falls as the search goes deeper."""
        ends = {}
        for job in self.instance.jobs:
            end = _ticks(job.release)
            for stage in self.instance.stages:
                key = job.name, stage.name
                if key in placed:
                    ends[key] = end = starts[key] + placed[key][1]
                elif stage.name in job.times:
                    ends[key] = end = end + min(filter(None, (_time(job, stage, each) for each in stage.machines)))
            ends[job.name, None] = end
        return sum(Fraction(str(term.weight)) * self.term_value(term, ends, lost) for term in self.instance.objective)

    def term_value(self, term, ends, lost):
        jobs = [job for job in self.instance.jobs if (job.name, term.stage) in ends]
        jobs = [job for job in jobs if term.jobs is None or job.name in term.jobs]
        amounts = []
        for job in jobs:
            end, due = ends[job.name, term.stage], job.due if term.due is None else term.due
            tardiness = 0 if due is None else max(0, end - _ticks(due))
            amounts.append(
                {
                    "makespan": end,
                    "max_tardiness": tardiness,
                    "total_tardiness": tardiness,
                    "total_flow_time": end - _ticks(job.release),
                    "tardy_jobs": TICKS * (tardiness > 0),
                    "lost_jobs": TICKS * (job.name in lost),
                }[term.term]
            )
        if term.term in ("makespan", "max_tardiness"):
            return Fraction(max(amounts, default=0), TICKS)
        return Fraction(sum(_ticks(job.weight) * amount for job, amount in zip(jobs, amounts, strict=True)), TICKS**2)

    def to_schedule(self, placed, starts):
        return Schedule(
            tuple(
                Operation(*key, machine, starts[key] / TICKS, (starts[key] + duration) / TICKS)
                for key, (machine, duration) in placed.items()
            )
        )
