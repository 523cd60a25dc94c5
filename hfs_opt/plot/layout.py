"""What a Gantt chart shows and where, for the picture and the page alike. A machine's row is one unit high."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from hfs_opt.core.checker import ONE, setup_between
from hfs_opt.core.description import Job, Setup
from hfs_opt.core.errors import InputError
from hfs_opt.core.instance import Instance
from hfs_opt.core.schedule import Operation, Schedule
from hfs_opt.core.verdict import JobOutcome, Verdict, judge
from hfs_opt.core.wording import counted, number, plain
from hfs_opt.io.tables.cells.dates import Calendar
from hfs_opt.plot.colours import colours_of

BAR_HEIGHT = 0.76
_STAGE_GAP = 0.3


class Box(NamedTuple):
    """`top` grows downward."""

    start: float
    end: float
    top: float
    height: float

    @property
    def middle(self) -> float:
        return self.top + self.height / 2

    def late_strip(self) -> "Box":
        """The part of a bar that is dark if its job is late."""
        height = min(0.11, self.height / 4)
        return self._replace(top=self.top + self.height - height, height=height)


class Bar(NamedTuple):
    box: Box
    operation: Operation
    job: Job
    outcome: JobOutcome
    colour: str

    @property
    def late(self) -> bool:
        return (self.outcome.lateness or 0) > 0


class Row(NamedTuple):
    machine: str
    middle: float


class Band(NamedTuple):
    """The rows of a stage."""

    stage: str
    top: float
    bottom: float


@dataclass(frozen=True)
class Chart:
    title: str
    subtitle: str
    bands: list[Band]
    rows: list[Row]
    bars: list[Bar]
    """Row by row, from left to right."""
    setups: list[Box]
    batches: list[Box]
    families: Mapping[str, str]
    """Each family's colour; empty if the colours stand for jobs."""
    unit: str | None
    calendar: Calendar | None

    @property
    def end(self) -> float:
        return max((bar.box.end for bar in self.bars), default=1)

    @property
    def row_scale(self) -> float:
        """How many times higher than usual a row is drawn, so that the jobs of a batch have room for their names."""
        lanes = max((BAR_HEIGHT / bar.box.height for bar in self.bars), default=1)
        return min(max(1, lanes / 2.5), 2)

    @property
    def time_label(self) -> str:
        return "" if self.calendar else f"time ({self.unit})" if self.unit else "time"


def lay_out(schedule: Schedule, unit: str | None = None, calendar: Calendar | None = None) -> Chart:
    instance, verdict = _checked(schedule)
    jobs, outcomes = {job.name: job for job in instance.jobs}, {outcome.job: outcome for outcome in verdict.jobs}
    colours, families = colours_of(instance, schedule)
    bands, rows = _rows(instance)
    subtitle = _subtitle(instance, verdict, calendar)
    chart = Chart(plain(instance.name), subtitle, bands, rows, [], [], [], families, unit, calendar)
    work = _batches_by_machine(schedule)
    machines = ((stage, machine) for stage in instance.stages for machine in stage.machines)
    for row, (stage, machine) in zip(rows, machines, strict=True):
        batches = work[stage.name, machine.name]
        spans = [Box(first.start, first.end, row.middle - BAR_HEIGHT / 2, BAR_HEIGHT) for first, *_ in batches]
        for batch, span in zip(batches, spans, strict=True):
            for operation, box in zip(batch, _lanes(span, len(batch)), strict=True):
                job = operation.job
                chart.bars.append(Bar(box, operation, jobs[job], outcomes[job], colours[job]))
            if len(batch) > 1:
                chart.batches.append(span)
        if setup := stage.setup_of(machine):
            chart.setups.extend(_setups(setup, [jobs[first.job] for first, *_ in batches], spans))
    return chart


def _checked(schedule: Schedule) -> tuple[Instance, Verdict]:
    if schedule.instance is None:
        raise InputError("schedule: cannot be drawn without its instance; read it with read_schedule(path, instance)")
    verdict = judge(schedule.instance, schedule)
    if not verdict:
        broken = counted(len(verdict.violations), "rule")
        raise InputError(f"schedule: cannot be drawn, since it breaks {broken}, such as {verdict.violations[0]}")
    return schedule.instance, verdict


def _rows(instance: Instance) -> tuple[list[Band], list[Row]]:
    bands, rows, top = [], [], 0.0
    for stage in instance.stages:
        rows += [Row(machine.name, top + (_STAGE_GAP + 1) / 2 + at) for at, machine in enumerate(stage.machines)]
        bands.append(Band(stage.name, top, top + len(stage.machines) + _STAGE_GAP))
        top = bands[-1].bottom
    return bands, rows


def _batches_by_machine(schedule: Schedule) -> Mapping[tuple[str, str], list[list[Operation]]]:
    """An operation that runs on its own is a batch of one."""
    work: dict[tuple[str, str], list[list[Operation]]] = defaultdict(list)
    for operation in sorted(schedule, key=lambda operation: operation.start):
        batches = work[operation.stage, operation.machine]
        if batches and batches[-1][0].start == operation.start:
            batches[-1].append(operation)
        else:
            batches.append([operation])
    return work


def _lanes(span: Box, count: int) -> list[Box]:
    return [span._replace(top=span.top + at * span.height / count, height=span.height / count) for at in range(count)]


def _setups(setup: Setup, jobs: list[Job], spans: list[Box]) -> Iterator[Box]:
    """A schedule does not say when a setup runs. Right before its job is always allowed."""
    for before, job, span in zip([None, *jobs], jobs, spans, strict=False):
        if time := setup_between(setup, before, job) / ONE:
            yield Box(span.start - time, span.start, span.top + span.height / 4, span.height / 2)


def moment(time: float, calendar: Calendar | None) -> str:
    return calendar.date_of(time).isoformat(" ").removesuffix(":00") if calendar else number(time)


def _subtitle(instance: Instance, verdict: Verdict, calendar: Calendar | None) -> str:
    end = moment(max(job.end for job in verdict.jobs), calendar)
    facts = [counted(len(instance.jobs), "job"), f"all done at {end}"]
    if any(job.lateness is not None for job in verdict.jobs):
        facts.append(f"{sum((job.lateness or 0) > 0 for job in verdict.jobs):,} late")
    if any(not window.hard for window in instance.windows):
        facts.append(f"{sum(job.lost for job in verdict.jobs):,} lost")
    return " · ".join([*facts, f"objective {number(verdict.objective or 0)}"])
