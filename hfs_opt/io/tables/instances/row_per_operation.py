"""A row per operation: job, stage, an optional machine, and time."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

from hfs_opt.core.errors import InputError
from hfs_opt.io.tables.cells.names import require
from hfs_opt.io.tables.cells.sheet import Sheet
from hfs_opt.io.tables.columns.column import Column
from hfs_opt.io.tables.columns.measures import Measures
from hfs_opt.io.tables.document import Entry
from hfs_opt.io.tables.explanation import Explanation, some
from hfs_opt.io.tables.instances.job_facts import job_facts, measures_for, near_twins, remark_near_twins
from hfs_opt.io.tables.layout.roles import Roles
from hfs_opt.io.tables.options import TableOptions

Times = dict[str, dict[str, dict[str | None, float]]]
"""By job, stage and machine. The machine None is any machine."""


def read_operation_rows(
    sheet: Sheet, roles: Roles, options: TableOptions, explanation: Explanation
) -> tuple[Entry, Measures]:
    if "name" not in roles.by_role:
        raise InputError(f"{sheet}: a row per operation needs the job's name; give --column name=HEADER")
    job_column, time_column = roles.by_role["name"], roles.by_role["time"]
    stage_column = roles.by_role.get("stage") or roles.by_role["machine"]
    machine_column = roles.by_role.get("machine") if "stage" in roles.by_role else None
    machine_words = f", machine {machine_column}" if machine_column else ""
    explanation.understood.append(
        f"a row per operation (job {job_column}, stage {stage_column}{machine_words}, time {time_column})"
    )
    measures = measures_for(roles, [time_column], options, explanation)
    jobs, stages = _filled_down(job_column, explanation), _filled_down(stage_column, explanation)
    remark_near_twins("jobs", jobs, explanation)
    remark_near_twins("machines", machine_column.names if machine_column else (), explanation)
    if twins := near_twins(stages):
        cause = f"stage {twins[1]!r} is also spelled {twins[0]!r}; spell them alike, or clearly apart"
        raise stage_column.fault(stage_column.cells[stages.index(twins[1])], cause)
    steps = _steps(roles, measures)
    counts = _machine_counts(roles, stages, measures)
    explanation.left_out += [f"column {column}" for column in roles.rest]
    times = _times(jobs, stages, machine_column, time_column, measures)
    if options.stages:
        order = _listed_order(sheet, options.stages, stages, explanation)
    else:
        order = _stage_order(
            sheet, jobs, stages, steps, rows_tell="stage" not in roles.by_role, explanation=explanation
        )
    machines = _machines(sheet, times, order, explanation)
    entries = {job: {"name": job, "times": _job_times(times[job], order)} for job in times}
    for fact, values in job_facts(roles, measures, explanation).items():
        for job, value in _agreed_by(jobs, values, roles.by_role[fact]).items():
            entries[job][fact] = value
    stage_entries = [{"name": stage, "machines": machines[stage] or counts.get(stage, 1)} for stage in order]
    return {"stages": stage_entries, "jobs": list(entries.values())}, measures


def _filled_down(column: Column, explanation: Explanation) -> list[str]:
    names: list[str] = []
    for name, cell in zip(column.names, column.cells, strict=True):
        if name is None and not names:
            raise column.fault(cell, "is empty")
        if name is None:
            explanation.remarks.append(f"an empty cell in {column} repeats the one above")
        names.append(name or names[-1])
    return names


def _steps(roles: Roles, measures: Measures) -> list[float] | None:
    """The number of each operation within its job, if a column gives it."""
    column = next((each for each in roles.headed("sequence") + roles.headed("stage?") if each.wholes), None)
    roles.take("sequence", column)
    return [measures.number(column, cell) or 0 for cell in column.cells] if column else None


def _machine_counts(roles: Roles, stages: Sequence[str], measures: Measures) -> dict[str, int]:
    column = next((each for each in roles.headed("machines") if each.holds_amounts), None)
    if column is None or roles.by_role.keys() >= {"stage", "machine"}:
        return {}
    roles.take("machines", column)
    return _agreed_by(stages, [measures.count(column, cell) for cell in column.cells], column)


def _agreed_by(keys: Sequence[str], values: Sequence[Any], column: Column) -> dict[str, Any]:
    """One value for each key, though several rows may state it."""
    first: dict[str, int] = {}
    for at, (key, value) in enumerate(zip(keys, values, strict=True)):
        if value is not None and values[first.setdefault(key, at)] != value:
            other = column.sheet.place(column.cells[first[key]])
            cause = f"{key!r} has another value in {other}; make them agree, or --ignore {column.letter}"
            raise column.fault(column.cells[at], cause)
    return {key: values[at] for key, at in first.items()}


def _times(
    jobs: Sequence[str], stages: Sequence[str], machines: Column | None, column: Column, measures: Measures
) -> Times:
    times: Times = defaultdict(lambda: defaultdict(dict))
    for at, (job, stage, cell) in enumerate(zip(jobs, stages, column.cells, strict=True)):
        machine, known = machines.names[at] if machines else None, times[job][stage]
        if known and (machine is None or machine in known or None in known):
            raise column.fault(
                cell,
                f"job {job!r} already has a time at stage {stage!r}; a job visits a stage once, "
                "and times on several machines need a column of machines (--column machine=HEADER)",
            )
        known[machine] = measures.duration(column, cell) or 0
    return times


def _job_times(times: Mapping[str, Mapping[str | None, float]], order: Sequence[str]) -> Entry:
    usable = {stage: {machine: time for machine, time in times.get(stage, {}).items() if time} for stage in order}
    return {stage: by_machine.get(None, by_machine) for stage, by_machine in usable.items() if by_machine}


def _natural(name: str) -> list[tuple[int, str]]:
    return [(int(part), "") if part.isdecimal() else (-1, part) for part in re.findall(r"\d{1,18}|\D+", name)]


def _are_numbered(names: Iterable[str]) -> bool:
    return len({re.sub(r"\d+", "", name) for name in names}) == 1


def _listed_order(sheet: Sheet, listed: Sequence[str], stages: Sequence[str], explanation: Explanation) -> list[str]:
    known = list(dict.fromkeys(stages))
    names = [name for item in listed for name in ([item] if item in known else item.split(","))]
    order = list(dict.fromkeys(require(f"{sheet}: --stages", "stage", name, known) for name in names))
    explanation.left_out += [f"stage {stage!r} (not in --stages)" for stage in known if stage not in order]
    return order


def _stage_order(
    sheet: Sheet,
    jobs: Sequence[str],
    stages: Sequence[str],
    steps: Sequence[float] | None,
    rows_tell: bool,
    explanation: Explanation,
) -> list[str]:
    """Numbered stages go by number, and others as the jobs' rows follow each other."""
    known = list(dict.fromkeys(stages))
    if _are_numbered(known):
        known.sort(key=_natural)
        if not steps and not rows_tell:
            return known
    routes: dict[str, dict[str, None]] = defaultdict(dict)
    for at in sorted(range(len(jobs)), key=steps.__getitem__) if steps else range(len(jobs)):
        routes[jobs[at]][stages[at]] = None
    sorter: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(known, ()))
    for route in routes.values():
        for before, after in pairwise(route):
            sorter.add(after, before)
    try:
        sorter.prepare()
    except CycleError as cycle:
        raise InputError(
            f"{sheet}: the jobs list their stages in different orders ({' before '.join(map(repr, cycle.args[1]))}); "
            "in a flow shop all take one route. If only the rows are mixed up, give the route with --stages"
        ) from None
    order, ready = [], list(sorter.get_ready())
    while ready:
        ready.sort(key=known.index)
        if len(ready) > 1:
            explanation.remarks.append("the rows leave the order of some stages open; --stages sets it")
        order.append(ready.pop(0))
        sorter.done(order[-1])
        ready += sorter.get_ready()
    return order


def _machines(sheet: Sheet, times: Times, order: Sequence[str], explanation: Explanation) -> dict[str, list[str]]:
    machines = {
        stage: list(dict.fromkeys(name for of in times.values() for name in of.get(stage, {}) if name is not None))
        for stage in order
    }
    for names in machines.values():
        if _are_numbered(names):
            names.sort(key=_natural)
    everywhere = [name for names in machines.values() for name in names]
    if shared := [repr(name) for name in dict.fromkeys(everywhere) if everywhere.count(name) > 1]:
        visits = [[name for at_stage in of.values() for name in at_stage] for of in times.values()]
        if all(len(set(names)) == len(names) for names in visits):
            raise InputError(
                f"{sheet}: machine {some(shared)} works at several stages, as in a job shop; in a flow shop each "
                "machine has one stage. If these are different machines, give them different names"
            )
        explanation.remarks.append(f"machine {some(shared)} is a different machine at each stage")
    return machines
