"""Finds the table in a sheet: below any title, under a header of one row, two rows or none."""

from collections.abc import Sequence

from hfs_opt.core.errors import InputError
from hfs_opt.io.tables.account import Account, some
from hfs_opt.io.tables.headers import header_of, unit_in
from hfs_opt.io.tables.options import TableOptions
from hfs_opt.io.tables.orientation import runs_across
from hfs_opt.io.tables.sheet import Cell, Row, Sheet, filled
from hfs_opt.io.tables.table import Column, letter_of
from hfs_opt.io.tables.vocabulary import is_caption, is_job_label, is_stage_code, is_stage_label, role_of

_ROWS_SEARCHED = 60
_JOB_ROLES = {"name", "family", "release", "due", "weight"}
_CORNER_ROLES = {"name", "name?", "product", "stage", "stage?", "machine", "machines"}


def frame(sheet: Sheet, options: TableOptions, account: Account) -> list[Column]:
    """The table's columns, turned so that a row is a job or an operation."""
    rows = list(sheet.rows)
    top, headed = _find_top(sheet, options)
    above, rows = rows[:top], rows[top:]
    groups = above.pop() if above and headed and options.header is None and _is_above(above[-1], rows[0]) else None
    transposed = runs_across(sheet, rows, headed) if options.transpose is None else options.transpose
    if transposed:
        account.understood.append("stages down and jobs across")
        above, groups = [*above, *([groups] if groups else [])], None
        rows = [row for row in zip(*rows, strict=True) if filled(row)]
        headed = _is_heading(rows[0], rows[1:]) or _counts_up(filled(rows[0])[headed:], least=2) is not None
    if above:
        account.left_out.append(f"row {some(str(max(cell.row for cell in row) + 1) for row in above)} above the table")
    if not headed:
        account.understood.append("no header")
        return _columns(sheet, [""] * len(rows[0]), rows, transposed)
    texts, body = _header(sheet, groups, rows, options, account)
    return _columns(sheet, texts, body, transposed)


def _columns(sheet: Sheet, texts: Sequence[str], body: Sequence[Row], transposed: bool) -> list[Column]:
    if not body:
        raise InputError(f"{sheet}: has no rows of jobs below its header")
    return [
        Column(sheet, text, header_of(text), cells, letter_of(at, cells, transposed))
        for at, (text, cells) in enumerate(zip(texts, zip(*body, strict=True), strict=True))
        if text or filled(cells)
    ]


def _find_top(sheet: Sheet, options: TableOptions) -> tuple[int, bool]:
    """The table's first row, and whether that is a header."""
    if sheet.frame_index is not None:
        if options.header not in (None, 1):
            raise InputError("header: a DataFrame's header is its column labels")
        return 0, sheet.rows[0][0].row == 0 or sheet.rows[0][-1].row == 0
    rows = sheet.rows[:_ROWS_SEARCHED]
    if options.header:
        for at, row in enumerate(sheet.rows):
            if max(cell.row for cell in row) + 1 == options.header:
                return at, True
        raise InputError(f"{sheet}: --header: row {options.header} is empty")
    sizes = [len(filled(row)) for row in rows]
    is_heading = [options.header is None and _is_heading(row, rows[at + 1 :]) for at, row in enumerate(rows)]
    data = [at for at, row in enumerate(rows) if not is_heading[at] and any(cell.is_amount for cell in row)]
    fullest = max(data, key=sizes.__getitem__, default=len(rows))
    size = sizes[fullest] if data else 0
    headings = [at for at in range(fullest) if is_heading[at] and (2 * sizes[at] > size or _spans(rows[at], size))]
    if headings:
        return max(headings, key=lambda at: _rank(rows[at], sizes[at], at)), True
    top = next(at for at in [*data, 0] if 2 * sizes[at] > size or not data)
    top += _states_size(rows[top], sheet.rows[top + 1 :]) and top + 1 < len(rows)
    if options.header is None and _counts_up(filled(rows[top]), least=3) == 1 and len(rows) > top + 1:
        row = rows[top][0].row + 1
        cause = f"1, 2, 3… may be a header (--header {row}) or the times of a job (--header 0)"
        raise sheet.fault(filled(rows[top])[0], cause)
    return top, False


def _rank(row: Row, size: int, at: int) -> tuple[bool, int, int]:
    """The fullest heading is the header, and of equals the first. A blank corner does not count against it."""
    is_units = 2 * sum(bool(unit_in(cell.text)) for cell in filled(row) if len(cell.text) > 1) >= size
    distinct = len({cell.text for cell in filled(row)})
    return not is_units, distinct + (row[0].value is None and size > 1 and row[1].value is not None), -at


def _spans(row: Row, size: int) -> bool:
    return size <= 2 and row[0].value is None


def _states_size(row: Row, below: Sequence[Row]) -> bool:
    """`20, 5` above 20 rows of 5 times, as in a benchmark file."""
    sizes = [cell.whole for cell in filled(row)]
    return len(sizes) == 2 and bool(below) and len(below) in sizes and len(filled(below[0])) in set(sizes) - {2}


def _is_heading(row: Row, below: Sequence[Row]) -> bool:
    cells = filled(row)
    roles = [header_of(cell.text).role for cell in cells if cell.is_label]
    if len(roles) == len(cells) or (roles and len(_JOB_ROLES.intersection(roles)) > 1):
        return True
    numbers = [cell for cell in cells if not cell.is_label]
    if not below or any(cell.whole is None for cell in numbers) or len({c.whole for c in numbers}) < len(numbers):
        return False
    # Stages or jobs that go by number: after a corner that says so, a blank corner, or pandas' count from 0.
    corner = next((at for at, cell in enumerate(below[0]) if cell.value is not None), 0)
    if row[corner].is_label:
        text = row[corner].text
        return role_of(text) in _CORNER_ROLES or _is_split_corner(text)
    if row[corner].value is None:
        return len(numbers) > 1 and (below[0][corner].is_label or _counts_up(numbers, least=2) is not None)
    return _counts_up(numbers, least=3) == 0


def _is_split_corner(text: str) -> bool:
    """Such as `Job \\ Machine`."""
    parts = text.replace("\\", "/").split("/")
    return len(parts) == 2 and all(role_of(part) in _CORNER_ROLES for part in parts)


def _counts_up(cells: Sequence[Cell], least: int) -> int | None:
    """0 or 1 if the cells count up from there."""
    numbers = [cell.whole for cell in cells]
    starts = (start for start in (0, 1) if numbers == list(range(start, start + len(numbers))))
    return next(starts, None) if len(numbers) >= least else None


def _is_above(row: Row, header: Row) -> bool:
    """Whether a row groups the header's columns, and is no title."""
    cells = filled(row)
    touches = max(cell.row for cell in header) - max(cell.row for cell in row) == 1
    return (
        touches
        and all(cell.is_label for cell in cells)
        and cells[-1].column > filled(header)[0].column - (header[0].value is None)
        and not cells[0].text.endswith(":")
    )


def _header(
    sheet: Sheet, groups: Row | None, rows: Sequence[Row], options: TableOptions, account: Account
) -> tuple[list[str], Sequence[Row]]:
    """The text over each column, and the rows below."""
    header, body = rows[0], rows[1:]
    if groups is None and body and options.header is None and _is_lower_header(header, body[0]):
        groups, header, body = header, body[0], body[1:]
    texts = [cell.text for cell in header]
    if groups:
        texts = _grouped(groups, header, body, account)
    if len(body) > 1 and sheet.frame_index is None and _is_units(body[0], texts):
        texts = [
            f"{text} ({cell.text.strip('()[]')})" if _states_unit(text, cell) else text
            for text, cell in zip(texts, body[0], strict=True)
        ]
        account.understood.append(f"row {max(cell.row for cell in body[0]) + 1} as units")
        body = body[1:]
    return texts, body


def _is_lower_header(header: Row, row: Row) -> bool:
    """Whether a row of labels fills the gaps that the row above leaves."""
    if not _is_heading(row, [row]) and _counts_up(filled(row[1:]), least=2) is None:
        return False
    has_gap = any(
        cell.value is not None and (header[at].value is None or header[at].text == header[at - 1].text)
        for at, cell in enumerate(row)
        if at
    )
    return has_gap and not any(unit_in(cell.text) for cell in row if len(cell.text) > 1)


def _is_units(row: Row, texts: Sequence[str]) -> bool:
    cells = [cell for cell in filled(row) if not cell.is_blank]
    names_unit = any(_states_unit("x", cell) and (len(cell.text) > 1 or cell.text == "h") for cell in cells)
    return names_unit and all(cell.is_label for cell in cells) and sum(map(bool, texts)) >= len(cells)


def _states_unit(text: str, cell: Cell) -> bool:
    with_unit = header_of(f"x ({cell.text.strip('()[]')})")
    return bool(text) and (with_unit.title == "x" or with_unit.role == "other")


def _grouped(groups: Row, header: Row, body: Sequence[Row], account: Account) -> list[str]:
    """Two header rows as one. The upper names stages over their machines, or else says nothing of use."""
    spread: list[str] = []
    for cell in groups:
        spread.append(cell.text or (spread[-1] if spread else ""))
    own = [lower.text or upper.text for upper, lower in zip(groups, header, strict=True)]
    timed = [
        at
        for at, cell in enumerate(header)
        if cell.value is not None
        and cell != groups[at]
        and header_of(cell.text).role in (None, "time", "setup")
        and any(row[at].is_amount or row[at].is_blank for row in body[:_ROWS_SEARCHED])
        and any(not row[at].is_label and row[at].value is not None for row in body)
    ]
    stages = {spread[at] for at in timed}
    has_other_columns = any(
        spread[at] in stages for at in range(len(own)) if own[at] and at not in timed and at < max(timed, default=0)
    )
    machines_repeat = len({own[at] for at in timed}) < len(timed)
    plainly_stages = all(is_stage_label(stage) or is_stage_code(stage) for stage in stages)
    are_stages = all(
        stage and not is_caption(stage) and not role_of(stage) and not is_job_label(stage) for stage in stages
    )
    if timed and are_stages and (machines_repeat or plainly_stages or (len(stages) > 1 and not has_other_columns)):
        row = max(cell.row for cell in header) + 1
        account.understood.append(f"stages over their machines (--header {row} takes each column as a stage)")
        return [_joined(spread[at], text) if at in timed else text for at, text in enumerate(own)]
    account.left_out.append(f"row {max(cell.row for cell in groups) + 1} above the header")
    units = [header_of(text).unit if is_caption(header_of(text).title) else None for text in spread]
    return [
        f"{text} ({units[at]})" if at in timed and units[at] and not header_of(text).unit else text
        for at, text in enumerate(own)
    ]


def _joined(stage: str, machine: str) -> str:
    upper = header_of(stage)
    unit = f" ({upper.unit})" if upper.unit and not header_of(machine).unit else ""
    return f"{upper.title}: {machine}{unit}"
