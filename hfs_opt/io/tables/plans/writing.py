"""A plan as a CSV file, or as a workbook with a summary, the jobs, and a work list per machine."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime
from itertools import count
from pathlib import Path

from hfs_opt.core.result import Result
from hfs_opt.core.schedule import Operation, Schedule
from hfs_opt.core.verdict import Verdict, judge
from hfs_opt.io.tables.cells.dates import Calendar
from hfs_opt.io.tables.cells.names import quote, spell
from hfs_opt.io.tables.cells.saving import Rows, Written, write_delimited, write_sheets
from hfs_opt.io.tables.options import TableOptions
from hfs_opt.io.tables.plans.stamps import AS_WRITTEN, SEAL, Stamp, sealed

_LONGEST_TITLE = 25


def write_plan(plan: Result | Schedule, path: Path, options: TableOptions) -> None:
    schedule = (plan.schedule or Schedule(())) if isinstance(plan, Result) else plan
    calendar = options.calendar
    if path.suffix.lower() != ".xlsx":
        write_delimited(path, _operation_rows(schedule, calendar, for_csv=True), options.decimal)
        return
    verdict = judge(schedule.instance, schedule) if schedule.instance else None
    sheets = {"summary": sealed(_summary(plan, schedule, verdict, options))}
    if verdict:
        sheets["jobs"] = sealed(_job_rows(schedule, verdict, calendar))
    for machine, operations in _work_lists(schedule):
        sheets[_free_title(machine, sheets)] = _operation_rows(operations, calendar, for_csv=False)
    write_sheets(path, sheets, hidden_headers=(SEAL, AS_WRITTEN))


def _name(name: str, for_csv: bool = False) -> str:
    return quote(name) if name.endswith(".0") else spell(name, for_csv=for_csv)


def _operation_rows(operations: Iterable[Operation], calendar: Calendar | None, for_csv: bool) -> Rows:
    rows: list[Sequence[Written]] = [
        [*Operation._fields, *(("start date", "end date", AS_WRITTEN) if calendar else ())]
    ]
    for *names, start, end in operations:
        dated = (calendar.date_of(start), calendar.date_of(end), str(Stamp(start, end, calendar))) if calendar else ()
        rows.append([*(_name(name, for_csv) for name in names), start, end, *dated])
    return rows


def _summary(plan: Result | Schedule, schedule: Schedule, verdict: Verdict | None, options: TableOptions) -> Rows:
    facts: list[tuple[str, Written]] = []
    if schedule.instance and schedule.instance.name:
        facts.append(("shop", spell(schedule.instance.name)))
    if isinstance(plan, Result):
        facts += [("status", plan.status), ("reason", plan.reason and spell(plan.reason))]
        facts += [("objective", plan.objective), ("lower bound", plan.lower_bound)]
        facts += [("gap (%)", None if plan.gap is None else round(100 * plan.gap, 2))]
        facts += [("method", spell(plan.method)), ("seed", str(plan.seed)), ("seconds", round(plan.seconds, 2))]
    elif verdict is not None:
        facts += [("objective", verdict.objective), ("broken rules", len(verdict.violations) or None)]
    facts += [(term.term, term.value) for term in (verdict.terms if verdict else ())]
    facts += [("unit", options.unit), ("origin", options.calendar and options.calendar.date_of(0))]
    facts.append(("to change the plan", "edit the work lists, then run hfs-opt check"))
    return [("item", "value"), *(fact for fact in facts if fact[1] is not None)]


def _job_rows(schedule: Schedule, verdict: Verdict, calendar: Calendar | None) -> Rows:
    def dates(*times: float | None) -> list[datetime | None]:
        return [None if time is None else calendar.date_of(time) for time in times] if calendar else []

    rows: list[Sequence[Written]] = [
        ["job", "end", "due", "lateness", "lost", *(("end date", "due date") if calendar else ())]
    ]
    for job, outcome in zip(schedule.instance.jobs if schedule.instance else (), verdict.jobs, strict=True):
        lost = "yes" if outcome.lost else "no"
        rows.append([_name(job.name), outcome.end, job.due, outcome.lateness, lost, *dates(outcome.end, job.due)])
    return rows


def _work_lists(schedule: Schedule) -> list[tuple[str, list[Operation]]]:
    lists: dict[tuple[str, str], list[Operation]] = defaultdict(list)
    for stage in schedule.instance.stages if schedule.instance else ():
        lists.update({(stage.name, machine.name): [] for machine in stage.machines})
    for operation in sorted(schedule, key=lambda operation: operation.start):
        lists[operation.stage, operation.machine].append(operation)
    return [(machine, operations) for (_, machine), operations in lists.items()]


def title_of(machine: str) -> str:
    """The machine's name, as far as a sheet's title can hold it."""
    letters = "".join(letter if letter.isprintable() and letter <= "\uffff" else " " for letter in machine)
    title = " ".join(re.sub(r"[\[\]:*?/\\']|_(?=x[0-9A-Fa-f]{4})", " ", letters).split())
    if len(title) > _LONGEST_TITLE:
        title = f"{title[: _LONGEST_TITLE - 9]}…{title[-8:]}"
    return title or "machine"


def _free_title(machine: str, taken: Collection[str]) -> str:
    # Excel keeps the title History for itself.
    used = {title.casefold() for title in taken} | {"history", "jobs"}
    titles = (title_of(machine) + (f" ({number})" if number > 1 else "") for number in count(1))
    return next(title for title in titles if title.casefold() not in used)
