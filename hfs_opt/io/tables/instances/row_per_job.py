"""A row per job, and a column per stage or per machine."""

from collections.abc import Collection, Mapping, Sequence

from hfs_opt.core.errors import InputError
from hfs_opt.io.tables.cells.sheet import Sheet
from hfs_opt.io.tables.columns.column import Column
from hfs_opt.io.tables.columns.measures import Measures
from hfs_opt.io.tables.document import Entry
from hfs_opt.io.tables.explanation import Explanation, some
from hfs_opt.io.tables.instances.job_facts import job_facts, measures_for
from hfs_opt.io.tables.layout.margins import Margins
from hfs_opt.io.tables.layout.roles import Roles
from hfs_opt.io.tables.layout.stage_columns import stage_columns
from hfs_opt.io.tables.options import TableOptions

StageColumns = Mapping[str | None, Column]
"""By machine. None has the time on any machine."""


def read_job_rows(
    sheet: Sheet,
    roles: Roles,
    margins: Margins,
    options: TableOptions,
    declared: Collection[str],
    explanation: Explanation,
) -> tuple[Entry, Measures]:
    columns = stage_columns(roles, options, declared, explanation)
    if not columns:
        left_out = f" (left out: {some(explanation.left_out)})" if explanation.left_out else ""
        raise InputError(f"{sheet}: found no column of times{left_out}; --stages, --header or --transpose may help")
    measures = measures_for(roles, columns, options, explanation)
    stages = _by_stage(columns)
    names = _names(roles.by_role.get("name"), len(columns[0].cells), explanation)
    facts = job_facts(roles, measures, explanation)
    jobs = [
        {
            "name": name,
            **{fact: values[at] for fact, values in facts.items() if values[at] is not None},
            "times": {stage: time for stage, of in stages.items() if (time := _time(of, at, measures))},
        }
        for at, name in enumerate(names)
    ]
    if idle := [repr(job["name"]) for job in jobs if not job["times"]]:
        explanation.remarks.append(f"job {some(idle)} has no time at any stage")
    entries = [_stage(name, of, margins, measures) for name, of in stages.items()]
    return {"stages": entries, "jobs": jobs}, measures


def _by_stage(columns: Sequence[Column]) -> dict[str, dict[str | None, Column]]:
    stages: dict[str, dict[str | None, Column]] = {}
    for at, column in enumerate(columns):
        stage, machine = column.header.stage_and_machine
        twin = stages.setdefault(stage or f"S{at + 1}", {}).setdefault(machine, column)
        if twin is not column:
            raise InputError(
                f"{column.sheet}: {twin.letter} and {column.letter} are both headed {column.header.title!r}; rename "
                f"one, write 'Stage: Machine' for parallel machines, or --ignore {column.letter}"
            )
    return stages


def _names(column: Column | None, rows: int, explanation: Explanation) -> list[str]:
    if column is None:
        explanation.understood.append("no column of names, so jobs are J1…")
        return [f"J{at + 1}" for at in range(rows)]
    explanation.understood.append(f"names from {'column ' * (not column.text)}{column}")
    first_seen: dict[str, int] = {}
    for at, (name, cell) in enumerate(zip(column.names, column.cells, strict=True)):
        if name is None:
            raise column.fault(
                cell, f"the job has no name; fill it in, or number the jobs with --ignore {column.letter}"
            )
        if first_seen.setdefault(name, at) != at:
            raise column.fault(
                cell,
                f"job {name!r} is already in {column.sheet.place(column.cells[first_seen[name]])}; rename one, number "
                f"the jobs with --ignore {column.letter}, or for a row per operation "
                "give --column stage=… --column time=…",
            )
    return list(first_seen)


def _time(columns: StageColumns, row: int, measures: Measures) -> float | dict[str | None, float]:
    times = {
        machine: time for machine, column in columns.items() if (time := measures.duration(column, column.cells[row]))
    }
    if None in times and len(times) > 1:
        column = columns[None]
        raise column.fault(column.cells[row], "the job has a time for any machine and for single machines; keep one")
    return times.get(None, times)


def _stage(name: str, columns: StageColumns, margins: Margins, measures: Measures) -> Entry:
    entry: Entry = {"name": name, "machines": [machine for machine in columns if machine is not None] or 1}
    for machine, column in columns.items():
        count = column.header.machines
        if cell := margins.machines.get(column.letter):
            count = measures.count(column, cell) or count
        if count and machine is None and len(columns) == 1:
            entry["machines"] = count
        elif count and count not in (1, len(entry["machines"])):
            raise InputError(f"{column.sheet}: column {column} is one machine's, but is said to have {count} machines")
        if (cell := margins.setup.get(column.letter)) and (time := measures.duration(column, cell)):
            if machine is None:
                entry["setup"] = {"between": time}
            else:
                entry["machines"][entry["machines"].index(machine)] = {"name": machine, "setup": {"between": time}}
    return entry
