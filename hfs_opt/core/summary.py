"""Results and verdicts in a few lines of a planner's words."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Protocol

from hfs_opt.core.description import Description
from hfs_opt.core.schedule import Schedule
from hfs_opt.core.verdict import JobOutcome, TermValue, Verdict
from hfs_opt.core.wording import counted, first_few, number, percent, plain

Row = tuple[str, str]


class Outcome(Protocol):
    """What a result and a verdict have in common."""

    @property
    def objective(self) -> float | None: ...
    @property
    def lower_bound(self) -> float | None: ...
    @property
    def gap(self) -> float | None: ...
    @property
    def terms(self) -> tuple[TermValue, ...]: ...
    @property
    def jobs(self) -> tuple[JobOutcome, ...]: ...


def schedule_rows(instance: Description, schedule: Schedule, status: str, outcome: Outcome) -> Iterator[Row]:
    yield "Shop", _shop(instance)
    yield "Status", f"{status}: {_quality(outcome.gap, proven=status == 'optimal')}"
    yield from _outcome_rows(instance, outcome)
    yield from _busiest_stage(instance, schedule)


def verdict_summary(instance: Description, verdict: Verdict) -> str:
    if not verdict:
        faults = (f"  {plain(str(violation))}" for violation in verdict.violations)
        return "\n".join([f"The schedule breaks {counted(len(verdict.violations), 'rule')}:", *faults])
    status = f"feasible: it breaks no rule, and {_quality(verdict.gap, proven=not verdict.gap)}"
    return as_text([("Shop", _shop(instance)), ("Status", status), *_outcome_rows(instance, verdict)])


def as_text(rows: Sequence[Row]) -> str:
    width = max(len(label) for label, _ in rows)
    return "\n".join(f"{label:<{width}}  {plain(text)}" for label, text in rows)


def _shop(instance: Description) -> str:
    machines = sum(len(stage.machines) for stage in instance.stages)
    size = f"{counted(len(instance.jobs), 'job')}, {counted(len(instance.stages), 'stage')}"
    return f"{instance.name}{': ' if instance.name else ''}{size}, {counted(machines, 'machine')}"


def _quality(gap: float | None, proven: bool) -> str:
    return "no schedule is better" if proven else f"no schedule is more than {percent(gap or 0)} better"


def _outcome_rows(instance: Description, outcome: Outcome) -> Iterator[Row]:
    yield "Objective", _objective(outcome.objective or 0, outcome.terms)
    yield "Lower bound", f"{number(outcome.lower_bound or 0)} (gap {percent(outcome.gap or 0)})"
    yield "All done at", number(max(job.end for job in outcome.jobs))
    if instance.windows or any(term.term == "total_flow_time" for term in instance.objective):
        flow = sum(done.end - job.release for job, done in zip(instance.jobs, outcome.jobs, strict=True))
        yield "Mean flow time", f"{number(round(flow / len(instance.jobs), 2))} from release to end"
    if any(job.lateness is not None for job in outcome.jobs):
        yield "Late jobs", _late_jobs(outcome.jobs)
    if any(not window.hard for window in instance.windows):
        yield "Lost jobs", _some_of([job.job for job in outcome.jobs if job.lost], len(outcome.jobs))


def _objective(total: float, terms: Sequence[TermValue]) -> str:
    if len(terms) == 1 and terms[0].weight == 1:
        return f"{number(total)} ({terms[0].term})"
    summands = (f"{'' if t.weight == 1 else f'{number(t.weight)} * '}{number(t.value)} ({t.term})" for t in terms)
    return f"{number(total)} = {' + '.join(summands)}"


def _late_jobs(jobs: Sequence[JobOutcome]) -> str:
    lateness = {job.job: job.lateness for job in jobs if job.lateness is not None and job.lateness > 0}
    latest_first = sorted(lateness, key=lambda name: -lateness[name])
    return _some_of([f"{name} by {number(lateness[name])}" for name in latest_first], len(jobs))


def _some_of(items: Sequence[str], total: int) -> str:
    return f"{len(items):,} of {total:,}: {first_few(items)}" if items else "none"


def _busiest_stage(instance: Description, schedule: Schedule) -> Iterator[Row]:
    work: dict[str, float] = defaultdict(float)
    # The jobs of a batch share one span.
    for stage, _, start, end in dict.fromkeys(operation[1:] for operation in schedule):
        work[stage] += end - start
    if work:
        busiest = max(instance.stages, key=lambda stage: work[stage.name] / len(stage.machines))
        share = work[busiest.name] / len(busiest.machines) / max(operation.end for operation in schedule)
        yield "Busiest stage", f"{busiest.name}, processing {share:.0%} of the time"
