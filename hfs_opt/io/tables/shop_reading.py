"""A shop from a table of jobs and, in a workbook, the sheets of rules beside it."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike, fsencode
from pathlib import Path

from hfs_opt.core.errors import InputError, unknown
from hfs_opt.core.instance import Instance, Stage
from hfs_opt.core.wording import counted
from hfs_opt.io.files import naming
from hfs_opt.io.tables.account import Account, some
from hfs_opt.io.tables.assigning import assign_roles
from hfs_opt.io.tables.book import Book
from hfs_opt.io.tables.framing import frame
from hfs_opt.io.tables.jobs import Entry
from hfs_opt.io.tables.loading import Source, load
from hfs_opt.io.tables.long import read_long
from hfs_opt.io.tables.margins import without_margins
from hfs_opt.io.tables.matrices import read_matrix
from hfs_opt.io.tables.measures import Measures
from hfs_opt.io.tables.names import nearly
from hfs_opt.io.tables.options import TableOptions
from hfs_opt.io.tables.overrides import machine_entries, override
from hfs_opt.io.tables.rules import read_objective, read_setups, read_stages, read_windows
from hfs_opt.io.tables.sheet import Sheet
from hfs_opt.io.tables.wide import read_wide


def read_table(source: Source, options: TableOptions) -> Instance:
    """The instance, with two notices: how the table was understood, and what was left out."""
    book, account = Book(load(source, options.encoding), options), Account()
    options = replace(options, ignore=tuple(book.ignored_columns))
    stages_sheet = book.rules("stages")
    declared = read_stages(stages_sheet, options, account) if stages_sheet else []
    document, measures = _read_jobs(book.jobs, options, [stage["name"] for stage in declared], account)
    if declared:
        _adopt_stages(book.jobs, document, declared, options, account)
    _add_rules(book, document, replace(options, unit=measures.unit), account)
    name = book.shop_name()
    document["name"] = _stem(source) if name is None else name
    with naming(book.jobs.source):
        instance = Instance.from_dict(document)
    account.understood[:0] = [_overview(instance), *([f"times in {measures.unit}"] if measures.unit else [])]
    account.left_out += book.left_out()
    account.remarks += book.jobs.remarks
    if any(stage.setup for stage in instance.stages) and all(job.family == job.name for job in instance.jobs):
        account.remarks.append("each job is its own family, as no column gives families")
    account.tell(f"Read {book.jobs}")
    return instance


def _stem(source: Source) -> str:
    return fsencode(Path(source).stem).decode(errors="replace") if isinstance(source, str | PathLike) else ""


def _read_jobs(sheet: Sheet, options: TableOptions, stages: Sequence[str], account: Account) -> tuple[Entry, Measures]:
    columns, margins = without_margins(frame(sheet, options, account), account)
    if not columns[0].cells:
        raise InputError(f"{sheet}: has no rows of jobs")
    roles = assign_roles(columns, options, account)
    if not roles.is_long:
        return read_wide(sheet, roles, margins, options, stages, account)
    if margins.machines or margins.setup:
        raise InputError(f"{sheet}: a row of machines or setups needs a column per stage; use --machines or --setup")
    return read_long(sheet, roles, options, account)


def _adopt_stages(
    sheet: Sheet, document: Entry, declared: list[Entry], options: TableOptions, account: Account
) -> None:
    """Puts the stages that their own sheet lists in place of those that the table of jobs implies."""
    by_name = {stage["name"]: stage for stage in declared}
    renamed: dict[str, str] = {}
    for implied in document["stages"]:
        name = nearly(implied["name"], by_name)
        if name is None or name in renamed.values():
            cause = unknown("stage", implied["name"], by_name)
            raise InputError(f"{sheet}: {cause}; add it to the sheet of stages, or leave it out with --ignore")
        renamed[implied["name"]] = name
        _reconcile(sheet, implied, by_name[name])
    for job in document["jobs"]:
        job["times"] = {renamed[stage]: time for stage, time in job["times"].items()}
    if options.stages:
        declared = [by_name[name] for name in renamed.values()]
    elif idle := [repr(name) for name in by_name if name not in renamed.values()]:
        account.remarks.append(f"no job has a time at stage {some(idle)}")
    document["stages"] = declared


def _reconcile(sheet: Sheet, implied: Entry, declared: Entry) -> None:
    listed = {machine["name"]: machine for machine in declared["machines"]}
    if "setup" in implied:
        declared["setup"] = implied["setup"]
    if isinstance(implied["machines"], int):
        if implied["machines"] not in (1, len(listed)):
            raise InputError(f"{sheet}: gives stage {declared['name']!r} another count of machines than its sheet does")
        return
    named = machine_entries(implied)
    is_counted = list(listed) == [f"{declared['name']}-{at + 1}" for at in range(len(named))]
    if is_counted and not listed.keys() & {machine["name"] for machine in named}:
        declared["machines"] = [numbered | own for numbered, own in zip(listed.values(), named, strict=True)]
        return
    for machine in named:
        if machine["name"] not in listed:
            raise InputError(f"{sheet}: stage {declared['name']!r}: {unknown('machine', machine['name'], listed)}")
        listed[machine["name"]].update(machine)


def _add_rules(book: Book, document: Entry, options: TableOptions, account: Account) -> None:
    stages, jobs = [stage["name"] for stage in document["stages"]], [job["name"] for job in document["jobs"]]
    families = [job.get("family", job["name"]) for job in document["jobs"]]

    def matrix_on(name: str) -> Entry | None:
        sheet = book.named(name)
        return read_matrix(sheet, families, options, account) if sheet else None

    if sheet := book.rules("setups"):
        read_setups(sheet, document["stages"], matrix_on, options, account)
    if sheet := book.rules("windows"):
        document["windows"] = read_windows(sheet, stages, options, account)
    if (sheet := book.rules("objective")) and (terms := read_objective(sheet, stages, jobs, options, account)):
        document["objective"] = terms

    with naming(book.jobs):
        override(document, options, matrix_on)


def _overview(instance: Instance) -> str:
    windows = f"; {counted(len(instance.windows), 'window')}" if instance.windows else ""
    if any(len(stage.machines) > 1 or stage.setup or stage.machines[0].setup for stage in instance.stages):
        stages = some(map(_stage_words, instance.stages), 12)
    else:
        stages = f"{some((repr(stage.name) for stage in instance.stages), 12)}; one machine each (see --machines)"
    return f"{counted(len(instance.jobs), 'job')}, {counted(len(instance.stages), 'stage')}: {stages}{windows}"


def _stage_words(stage: Stage) -> str:
    has_setups = any(stage.setup_of(machine) for machine in stage.machines)
    return f"{stage.name!r} ×{len(stage.machines)}{' with setups' if has_setups else ''}"
