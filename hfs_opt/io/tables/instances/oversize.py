"""Refuses a table with too many jobs as soon as that is plain, before its cells are read."""

from contextlib import suppress
from itertools import islice

from hfs_opt.core.errors import InputError
from hfs_opt.core.limits import MAX_JOBS, MAX_MACHINES, MAX_OPERATIONS, MAX_STAGES, check_size
from hfs_opt.io.files import naming
from hfs_opt.io.tables.cells.sheet import PREVIEW_ROWS, Sheet
from hfs_opt.io.tables.explanation import Explanation
from hfs_opt.io.tables.instances.time_table import TimeTable
from hfs_opt.io.tables.layout.table import table_on
from hfs_opt.io.tables.options import TableOptions

# Titles, totals and footnotes that the first rows do not show.
_OTHER_ROWS = 100


def refuse_oversize(sheet: Sheet, options: TableOptions, has_times: bool) -> None:
    """The first rows show the layout. What this lets through is counted exactly later."""
    if options.rows or next(islice(sheet.raw_rows(), PREVIEW_ROWS, None), None) is None:
        return
    found = None
    with suppress(InputError):
        table = table_on(sheet.preview, options, Explanation())
        found = table, TimeTable(table, {}, options, Explanation()) if has_times else None
    if found is None:
        return
    table, times = found
    with naming(sheet):
        if times and times.roles.has_operation_rows and table.columns[0].letter.isalpha():
            _count_operation_rows(sheet, times)
        elif table.columns[0].letter.isalpha():
            skipped = PREVIEW_ROWS - len(table.columns[0].cells)
            # Subtotals may take as large a share further down as they do at the top, or a larger one.
            share = 1 if skipped <= 5 else 0.5 * (1 - skipped / PREVIEW_ROWS)
            _count_job_rows(
                sheet, len(times.labels) if times and times.times[0].text else len(times.times) if times else 1, share
            )
        elif next(islice(sheet.raw_rows(), MAX_STAGES + MAX_MACHINES + _OTHER_ROWS, None), None):
            check_size(0, 0, MAX_MACHINES + 1, at_least=True)


def _count_job_rows(sheet: Sheet, stages: int, share: float) -> None:
    check_size(0, stages, at_least=True)
    most = min(MAX_JOBS, MAX_OPERATIONS // stages)
    # Formulas that were filled in below the last order leave rows without a name.
    first = min(cell.column for row in sheet.preview.rows[-5:] for cell in row if cell.value is not None)
    rows = (values for _, values in sheet.raw_rows() if len(values) > first and values[first] not in (None, "", 0))
    if next(islice(rows, int(most / share) + _OTHER_ROWS, None), None):
        check_size(most + 1, stages, at_least=True)


def _count_operation_rows(sheet: Sheet, times: TimeTable) -> None:
    roles = times.roles.by_role
    job, stage = roles["name"].position, (roles.get("stage") or roles["machine"]).position
    last = max(job, stage, times.times[0].position)
    jobs, stages = set(), set()
    for number, values in sheet.raw_rows():
        if len(values) > last and values[stage] not in (None, "") and values[job] not in (None, ""):
            jobs.add(values[job])
            stages.add(values[stage])
        if number % 1000 == 0:
            # The header is among them. Machines that stand for stages may yet be grouped.
            count = len(stages) - 1
            check_size(len(jobs) - _OTHER_ROWS, *((count,) if "stage" in roles else (1, count)), at_least=True)
