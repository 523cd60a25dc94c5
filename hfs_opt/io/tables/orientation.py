"""Whether jobs run down the sheet or across it, as the labels on its two edges show."""

import re
from collections.abc import Callable, Sequence

from hfs_opt.io.tables.headers import header_of
from hfs_opt.io.tables.sheet import Cell, Row, Sheet, filled
from hfs_opt.io.tables.vocabulary import is_job_label, is_stage_code, is_stage_label, role_of

_JOB_FACTS = {"family", "release", "due", "weight"}
_STAGE_WORDS = {"stage", "stage?", "machine", "machines"}


def runs_across(sheet: Sheet, rows: Sequence[Row], headed: bool) -> bool:
    edge = min(filled(row)[0].column for row in rows)
    side = [row[edge] for row in rows[headed:] if row[edge].value is not None]
    top = filled(rows[0][edge + 1 :]) if headed else []
    side_roles, top_roles = ({header_of(cell.text).role for cell in cells[:200]} for cells in (side, top))
    if not side or top_roles & (_JOB_FACTS | {"time", "name"}) or len({cell.text for cell in side}) < len(side):
        return False
    if _mostly(side, is_job_label) or _mostly(top, _names_stage):
        return False
    if _mostly(top, is_job_label) or side_roles & _JOB_FACTS or "time" in side_roles:
        return True
    corner = rows[0][edge] if headed else side[0]
    corner_role = role_of(re.split(r"[/\\]", corner.text)[0]) if headed else None
    top_is_serial = all(cell.whole is not None or len(cell.text) == 1 for cell in top)
    if corner_role in _STAGE_WORDS or (_mostly(side, _names_stage) and top_is_serial):
        return True
    if _mostly(side, is_stage_label) and corner_role is None:
        return True
    if corner_role is None and _mostly(side, is_stage_code):
        raise _unclear(sheet, side[0])
    # `Job, 1, 2, 3` heads the jobs in one textbook and the stages in the next.
    numbered = headed and all(cell.whole is not None for cell in top) and len(top) > 1
    if (
        numbered
        and corner_role == "name"
        and not re.search(r"[/\\]", corner.text)
        and not re.search(r"\d", side[0].text)
    ):
        raise _unclear(sheet, side[0])
    return False


def _names_stage(text: str) -> bool:
    return is_stage_label(text) or is_stage_code(text)


def _mostly(cells: Sequence[Cell], test: Callable[[str], bool]) -> bool:
    titles = [header.stage_and_machine[0] for cell in cells[:200] if not (header := header_of(cell.text)).role]
    return 2 * sum(map(test, titles)) > len(titles)


def _unclear(sheet: Sheet, cell: Cell) -> Exception:
    return sheet.fault(cell, f"{cell.text!r} may be a stage (--transpose) or a job (--no-transpose)")
