"""An instance as a workbook that reads back as the same instance."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from hfs_opt.core.description import Job, Setup, Stage, Term
from hfs_opt.core.instance import Instance
from hfs_opt.io.tables.cells.cell import Cell
from hfs_opt.io.tables.cells.names import quote, spell
from hfs_opt.io.tables.cells.saving import Rows, Written, write_sheets
from hfs_opt.io.tables.columns.header import Header, header_of
from hfs_opt.io.tables.layout.margins import label_role
from hfs_opt.io.tables.layout.roles import SHORTHAND
from hfs_opt.io.tables.workbook.reading import ABOUT
from hfs_opt.io.tables.workbook.rule_sheets import FIELDS, NO_JOBS

_JOBS_PER_CELL = 50
_GUIDE = {
    "jobs": "A row per job. Column 'Cut' has its time on any machine, 'Cut: Saw 1' on that machine. - skips the stage.",
    "stages": "In the order of the route: a row per stage with a count of machines, or a row per named machine.",
    "setups": "Kind 'between' is a changeover, 'first' comes before a machine's first job. No family means all.",
    "windows": "At most 'limit' may pass from a job's end at 'from' to its start or end ('until') at 'to'.",
    "objective": "The sum of weight × term is minimised. Stage, due and jobs narrow a term.",
    "terms": "makespan, max_tardiness, tardy_jobs, total_tardiness, total_flow_time, lost_jobs",
}


def write_workbook(instance: Instance, path: Path) -> None:
    rules: dict[str, Rows] = {
        "stages": [row for stage in instance.stages for row in _stage_rows(stage)],
        "setups": [row for stage in instance.stages for row in _setup_rows(stage)],
        "windows": [
            [_listed(window.from_stage), _listed(window.to_stage), window.limit, window.until, _yes(window.hard)]
            for window in instance.windows
        ],
        "objective": [row for term in instance.objective for row in _term_rows(term)],
    }
    about: Rows = [["name", spell(instance.name) if instance.name else None], *_GUIDE.items()]
    sheets = {kind: [list(FIELDS[kind]), *rows] for kind, rows in rules.items()}
    write_sheets(path, {"jobs": _job_rows(instance), **sheets, ABOUT: about})


def _yes(flag: bool) -> str:
    return "yes" if flag else "no"


def _listed(name: str) -> str:
    """A name in a column of names, which drops a final `.0` and takes `Total` for a total."""
    return quote(name) if name.endswith(".0") or label_role(name) else spell(name)


def _job_rows(instance: Instance) -> Rows:
    columns = [(stage.name, machine) for stage in instance.stages for machine in _time_columns(stage, instance.jobs)]
    rows: list[Sequence[Written]] = [
        ["job", "family", "release", "due", "weight", *(_title(*each) for each in columns)]
    ]
    for job in instance.jobs:
        family = None if job.family == job.name else _listed(job.family)
        rows.append([_listed(job.name), family, job.release, job.due, job.weight, *(_time(job, *c) for c in columns)])
    return rows


def _time_columns(stage: Stage, jobs: Sequence[Job]) -> list[str | None]:
    by_machine = [isinstance(job.times[stage.name], Mapping) for job in jobs if stage.name in job.times]
    machines = [machine.name for machine in stage.machines if any(by_machine)]
    return [*machines] if by_machine and all(by_machine) else [None, *machines]


def _title(stage: str, machine: str | None) -> str:
    """Quoted where a header would be taken for something else: `due`, `Cut (min)`, `a: b`."""
    title = stage if machine is None else f"{stage}: {machine}"
    header = header_of(title)
    is_plain = spell(title) == title and not re.search('"|Unnamed', title) and not Cell(title, 0, 0).is_uncalculated
    if is_plain and header == Header(title) and header.stage_and_machine == (stage, machine) and title not in SHORTHAND:
        return title
    return quote(stage) if machine is None else f"{quote(stage)}: {quote(machine)}"


def _time(job: Job, stage: str, machine: str | None) -> Written:
    time = job.times.get(stage)
    if isinstance(time, Mapping):
        return None if machine is None else time.get(machine, "-")
    return "-" if time is None else time if machine is None else None


def _stage_rows(stage: Stage) -> Iterator[Sequence[Written]]:
    rules = [_yes(stage.batch_by_family), _yes(stage.keep_order)]
    first, count = stage.machines[0], len(stage.machines)
    if all((m.name, m.batch) == (f"{stage.name}-{at + 1}", first.batch) for at, m in enumerate(stage.machines)):
        yield [_listed(stage.name), count, None, first.batch, *rules]
    else:
        yield from ([_listed(stage.name), None, _listed(m.name), m.batch, *rules] for m in stage.machines)


def _setup_rows(stage: Stage) -> Iterator[Sequence[Written]]:
    for machine, setup in [(None, stage.setup), *((machine.name, machine.setup) for machine in stage.machines)]:
        for kind, before, after, time in _setup_entries(setup) if setup else ():
            names = [None if name is None else _listed(name) for name in (stage.name, machine, before, after)]
            yield [*names[:2], kind, *names[2:], time, _yes(bool(setup and setup.anticipatory))]


def _setup_entries(setup: Setup) -> Iterator[tuple[str, str | None, str | None, float | str]]:
    if isinstance(setup.first, Mapping) and setup.first:
        yield from (("first", None, family, time) for family, time in setup.first.items())
    elif setup.first != 0:
        yield "first", None, None, "-" if isinstance(setup.first, Mapping) else setup.first
    if isinstance(setup.between, Mapping) and setup.between:
        for before, row in setup.between.items():
            yield from (("between", before, after, time) for after, time in row.items())
            if not row:
                yield "between", before, None, "-"
    else:
        yield "between", None, None, "-" if isinstance(setup.between, Mapping) else setup.between


def _term_rows(term: Term) -> Iterator[Sequence[Written]]:
    names = [quote(name) if re.search(r'[,;"]', name) or name == NO_JOBS else spell(name) for name in term.jobs or ()]
    cells = [", ".join(names[at : at + _JOBS_PER_CELL]) for at in range(0, len(names), _JOBS_PER_CELL)]
    first = None if term.jobs is None else cells[0] if cells else NO_JOBS
    yield [term.term, term.weight, None if term.stage is None else _listed(term.stage), term.due, first]
    yield from ([None, None, None, None, cell] for cell in cells[1:])
