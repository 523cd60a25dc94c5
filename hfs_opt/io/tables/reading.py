"""A shop from a table of jobs and, in a workbook, the sheets of rules beside it."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike, fsencode
from pathlib import Path

from hfs_opt.core.description import Stage
from hfs_opt.core.errors import InputError
from hfs_opt.core.instance import Instance
from hfs_opt.core.wording import counted
from hfs_opt.io.files import naming
from hfs_opt.io.tables.cells.loading import Source, load
from hfs_opt.io.tables.cells.sheet import Sheet
from hfs_opt.io.tables.columns.measures import Measures
from hfs_opt.io.tables.document import Entry
from hfs_opt.io.tables.explanation import Explanation, some
from hfs_opt.io.tables.instances.book import Book
from hfs_opt.io.tables.instances.row_per_job import read_job_rows
from hfs_opt.io.tables.instances.row_per_operation import read_operation_rows
from hfs_opt.io.tables.layout.margins import without_margins
from hfs_opt.io.tables.layout.role_detection import assign_roles
from hfs_opt.io.tables.layout.table_area import table_columns
from hfs_opt.io.tables.options import TableOptions
from hfs_opt.io.tables.workbook.reading import RULE_SHEETS, add_rules, adopt_stages, declared_stages, shop_name


def read_table(source: Source, options: TableOptions) -> Instance:
    """The instance, with two notices: how the table was understood, and what was left out."""
    book, explanation = Book(load(source, options.encoding), options, RULE_SHEETS), Explanation()
    options = replace(options, ignore=tuple(book.ignored_columns))
    declared = declared_stages(book, options, explanation)
    document, measures = _read_jobs(book.jobs, options, [stage["name"] for stage in declared], explanation)
    if declared:
        adopt_stages(book.jobs, document, declared, options, explanation)
    add_rules(book, document, replace(options, unit=measures.unit), explanation)
    name = shop_name(book)
    document["name"] = _stem(source) if name is None else name
    with naming(book.jobs.source):
        instance = Instance.from_dict(document)
    explanation.understood[:0] = [_overview(instance), *([f"times in {measures.unit}"] if measures.unit else [])]
    explanation.left_out += book.left_out()
    explanation.remarks += book.jobs.remarks
    if any(stage.setup for stage in instance.stages) and all(job.family == job.name for job in instance.jobs):
        explanation.remarks.append("each job is its own family, as no column gives families")
    explanation.tell(f"Read {book.jobs}")
    return instance


def _stem(source: Source) -> str:
    return fsencode(Path(source).stem).decode(errors="replace") if isinstance(source, str | PathLike) else ""


def _read_jobs(
    sheet: Sheet, options: TableOptions, stages: Sequence[str], explanation: Explanation
) -> tuple[Entry, Measures]:
    columns, margins = without_margins(table_columns(sheet, options, explanation), explanation)
    if not columns[0].cells:
        raise InputError(f"{sheet}: has no rows of jobs")
    roles = assign_roles(columns, options, explanation)
    if not roles.has_operation_rows:
        return read_job_rows(sheet, roles, margins, options, stages, explanation)
    if margins.machines or margins.setup:
        raise InputError(f"{sheet}: a row of machines or setups needs a column per stage; use --machines or --setup")
    return read_operation_rows(sheet, roles, options, explanation)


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
