"""The independent judge of schedules.

It reads the instance as the user stated it, in exact millionths, and shares no code with any method: not the
ticks, not the setup lookup, not the cost. A fault there cannot hide itself here.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import groupby, pairwise
from operator import attrgetter
from typing import NamedTuple

from hfs_opt.core.description import Description, Job, Machine, Setup, Stage, Window
from hfs_opt.core.limits import DECIMALS, MAX_TICKS
from hfs_opt.core.schedule import Operation, Schedule

ONE: int = 10**DECIMALS
_EXACT_AS_FLOAT = MAX_TICKS // ONE


class Violation(NamedTuple):
    """A broken rule. `machine` is None only for an operation that is missing."""

    rule: str
    job: str
    stage: str
    machine: str | None
    message: str

    def __str__(self) -> str:
        machine = "" if self.machine is None else f", machine {self.machine!r}"
        return f"{self.rule}: job {self.job!r}, stage {self.stage!r}{machine}: {self.message}"


class Visit(NamedTuple):
    """An operation whose names are known, with its times in millionths."""

    job: Job
    stage: str
    machine: str
    start: int
    end: int
    time: int | None
    """What the job takes on this machine; None if it cannot use it."""

    def breaks(self, rule: str, message: str) -> Violation:
        return Violation(rule, self.job.name, self.stage, self.machine, message)


Visits = dict[tuple[str, str], Visit]
"""By job name and stage name."""


def exact(number: float) -> int:
    """The decimal that a number was written as, in millionths. Float noise beyond that precision is dropped."""
    if abs(number) < _EXACT_AS_FLOAT:
        return round(number * ONE)
    return round(Decimal(repr(float(number))) * ONE)


def _shown(time: int) -> str:
    return f"{(Decimal(time) / ONE).normalize():f}"


def inspect(instance: Description, schedule: Schedule) -> tuple[Visits, list[Violation]]:
    """The schedule's visits, and every rule that it breaks."""
    visits, violations = _identify(instance, schedule)
    arrivals: dict[tuple[str, str], int] = {}
    for job in instance.jobs:
        violations += _check_route(job, visits, arrivals)
    by_machine = defaultdict(list)
    for visit in visits.values():
        by_machine[visit.stage, visit.machine].append(visit)
    for stage in instance.stages:
        for machine in stage.machines:
            violations += _check_machine(stage, machine, by_machine[stage.name, machine.name], arrivals)
    for before, stage in pairwise(instance.stages):
        if stage.keep_order:
            violations += _check_order(instance, before, stage, visits)
    for window in instance.windows:
        if window.hard:
            for visit, stay in overstays(instance, window, visits):
                allowed = f"the window allows {window.limit}"
                violations.append(
                    visit.breaks("window", f"{window.until}s {_shown(stay)} after {window.from_stage!r}; {allowed}")
                )
    return visits, violations


def overstays(instance: Description, window: Window, visits: Visits) -> Iterator[tuple[Visit, int]]:
    """The visits that close the window too late, each with the time that passed."""
    for job in instance.jobs:
        first, last = visits.get((job.name, window.from_stage)), visits.get((job.name, window.to_stage))
        if first and last:
            stay = (last.end if window.until == "end" else last.start) - first.end
            if stay > exact(window.limit):
                yield last, stay


def _identify(instance: Description, schedule: Schedule) -> tuple[Visits, list[Violation]]:
    jobs = {job.name: job for job in instance.jobs}
    machines = {stage.name: {machine.name for machine in stage.machines} for stage in instance.stages}
    visits: Visits = {}
    violations = []
    for operation in schedule:
        job, stage, machine, start, end = operation
        if fault := _naming_fault(operation, jobs, machines, visits):
            violations.append(Violation(fault[0], job, stage, machine, fault[1]))
            continue
        time = _time(jobs[job], stage, machine)
        visit = visits[job, stage] = Visit(jobs[job], stage, machine, exact(start), exact(end), time)
        if machine not in machines[stage]:
            violations.append(visit.breaks("unknown", "the stage has no such machine"))
        elif time is None:
            violations.append(visit.breaks("eligibility", "the job cannot use this machine"))
    return visits, violations


def _naming_fault(
    operation: Operation, jobs: Mapping[str, Job], stages: Mapping[str, object], seen: Visits
) -> tuple[str, str] | None:
    if operation.job not in jobs:
        return "unknown", "the instance has no such job"
    if operation.stage not in stages:
        return "unknown", "the instance has no such stage"
    if operation.stage not in jobs[operation.job].times:
        return "skipped", "the job skips this stage"
    if (operation.job, operation.stage) in seen:
        return "duplicate", "the job is scheduled more than once at this stage"
    if not (abs(operation.start) <= MAX_TICKS and abs(operation.end) <= MAX_TICKS):
        return "duration", f"{operation.start} to {operation.end} is no span of time"
    return None


def _time(job: Job, stage: str, machine: str) -> int | None:
    times = job.times[stage]
    time = times if isinstance(times, (int, float)) else times.get(machine)
    return None if time is None else exact(time)


def _check_route(job: Job, visits: Visits, arrivals: dict[tuple[str, str], int]) -> Iterator[Violation]:
    """Follows the job through its stages, and notes when it arrives at each."""
    arrival, previous = exact(job.release), None
    for stage in job.times:
        visit = visits.get((job.name, stage))
        if visit is None:
            yield Violation("missing", job.name, stage, None, "the operation is not in the schedule")
            continue
        if visit.start < arrival and previous is None:
            yield visit.breaks("release", f"starts at {_shown(visit.start)}, before its release at {_shown(arrival)}")
        elif visit.start < arrival:
            yield visit.breaks(
                "precedence", f"starts at {_shown(visit.start)}, but leaves {previous!r} at {_shown(arrival)}"
            )
        arrivals[job.name, stage] = arrival
        arrival, previous = visit.end, stage


def _check_machine(
    stage: Stage, machine: Machine, visits: list[Visit], arrivals: Mapping[tuple[str, str], int]
) -> Iterator[Violation]:
    setup = stage.setup_of(machine)
    visits = sorted(visits, key=attrgetter("start", "end"))
    if machine.batch > 1:
        batches = [list(batch) for _, batch in groupby(visits, key=lambda visit: visit.start)]
    else:
        batches = [[visit] for visit in visits]
    last: Visit | None = None
    for batch in batches:
        if len(batch) > 1:
            yield from _check_members(batch, machine, stage.batch_by_family or setup is not None)
        yield from _check_duration(batch)
        if last and batch[0].start < last.end:
            for visit in batch:
                yield visit.breaks(
                    "overlap", f"starts at {_shown(visit.start)}, but {last.job.name!r} runs until {_shown(last.end)}"
                )
        elif setup:
            yield from _check_setup(setup, last, batch[0], max(arrivals[v.job.name, stage.name] for v in batch))
        if last is None or batch[-1].end > last.end:
            last = batch[-1]


def _check_members(batch: list[Visit], machine: Machine, one_family: bool) -> Iterator[Violation]:
    for visit in batch[machine.batch :]:
        yield visit.breaks("capacity", f"is one of {len(batch)} jobs in a batch, but the machine takes {machine.batch}")
    for visit in batch[1:]:
        if one_family and visit.job.family != batch[0].job.family:
            yield visit.breaks("family", f"shares a batch with {batch[0].job.name!r}, which is of another family")


def _check_duration(batch: list[Visit]) -> Iterator[Violation]:
    times = [visit.time for visit in batch if visit.time is not None]
    if len(times) == len(batch):
        needed, who = max(times), "it" if len(batch) == 1 else "its batch"
        for visit in batch:
            if visit.end - visit.start != needed:
                yield visit.breaks(
                    "duration",
                    f"runs from {_shown(visit.start)} to {_shown(visit.end)}, but {who} takes {_shown(needed)}",
                )


def setup_between(setup: Setup, before: Job | None, job: Job) -> int:
    if before is None:
        return exact(setup.first.get(job.family, 0) if isinstance(setup.first, Mapping) else setup.first)
    if isinstance(setup.between, Mapping):
        return exact(setup.between.get(before.family, {}).get(job.family, 0))
    return exact(setup.between if before.family != job.family else 0)


def _check_setup(setup: Setup, last: Visit | None, visit: Visit, arrival: int) -> Iterator[Violation]:
    needed = setup_between(setup, last.job if last else None, visit.job)
    begins = last.end if last else 0
    if not setup.anticipatory:
        begins = max(begins, arrival)
    if needed and visit.start < begins + needed:
        yield visit.breaks(
            "setup",
            f"starts at {_shown(visit.start)}, but its setup of {_shown(needed)} cannot begin before {_shown(begins)}",
        )


def _check_order(instance: Description, before: Stage, stage: Stage, visits: Visits) -> Iterator[Violation]:
    both = [
        (visits[job.name, before.name].start, visits[job.name, stage.name])
        for job in instance.jobs
        if (job.name, before.name) in visits and (job.name, stage.name) in visits
    ]
    both.sort(key=lambda pair: (pair[0], pair[1].start))
    latest: Visit | None = None
    # Jobs that tied at the stage before are sorted by their start here, so they never offend each other.
    for _, visit in both:
        if latest and visit.start < latest.start:
            yield visit.breaks("keep_order", f"overtakes {latest.job.name!r}, which started {before.name!r} earlier")
        else:
            latest = visit
