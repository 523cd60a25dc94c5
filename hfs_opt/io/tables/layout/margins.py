"""Rows of a table that are no jobs: totals, notes, a repeated header, machine counts and changeovers."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from hfs_opt.io.tables.cells.cell import Cell, Row, filled
from hfs_opt.io.tables.cells.numerals import numeral
from hfs_opt.io.tables.columns.column import Column
from hfs_opt.io.tables.columns.header import header_of
from hfs_opt.io.tables.explanation import Explanation

LABEL_ROLES = ("total", "statistic", "machines", "setup")


@dataclass
class Margins:
    """By column letter, the cells of the rows that give each stage's machine count and changeover."""

    machines: dict[str, Cell] = field(default_factory=dict)
    setup: dict[str, Cell] = field(default_factory=dict)


def without_margins(columns: Sequence[Column], explanation: Explanation) -> tuple[list[Column], Margins]:
    rows = list(zip(*(column.cells for column in columns), strict=True))
    margins, kept = Margins(), []
    roles = [_label_role(row) for row in rows]
    last_job = max((at for at, role in enumerate(roles) if not role and len(filled(rows[at])) > 1), default=-1)
    for at, (row, role) in enumerate(zip(rows, roles, strict=True)):
        if all(cell.is_blank for cell in row):
            continue
        if role in ("machines", "setup") and not getattr(margins, role):
            getattr(margins, role).update({column.letter: cell for column, cell in zip(columns, row, strict=True)})
            explanation.understood.append(f"{filled(row)[0].text!r} as the {role} of each stage")

        elif role == "total" or (role == "statistic" and at > last_job) or _is_note(row):
            explanation.left_out.append(_describe(row))
        elif all(cell.text == column.text for cell, column in zip(row, columns, strict=True)):
            explanation.left_out.append("a repeat of the header")
        else:
            kept.append(at)
    if kept and _is_sum(rows[kept[-1]], [rows[at] for at in kept[:-1]]):
        explanation.left_out.append(f"{_describe(rows[kept.pop()])}, the sum of the others")
    return [column.only(kept) for column in columns], margins


def label_role(text: str) -> str | None:
    if len(text) > 40 or text.startswith('"') or (text[-1].isdigit() and len(text.split()) == 1):
        return None
    role = header_of(text).role
    return role if role in LABEL_ROLES else None


def _label_role(row: Row) -> str | None:
    cells = filled(row)
    if not cells or not isinstance(cells[0].value, str):
        return None
    # `Max` may be a customer.
    return None if any(cell.is_label for cell in cells[1:]) and len(cells[0].text) < 4 else label_role(cells[0].text)


def _is_note(row: Row) -> bool:
    """A sentence alone in its row, or a row of remarks in a transposed table. A bare name is a job without work."""
    first, *others = cells = filled(row)
    if others:
        return all(cell.is_label for cell in cells) and header_of(first.text).role == "other"
    is_merged = row.count(first) > 1
    is_sentence = len(first.text.split()) > 2 or bool(re.search(r"^[*#(]|:", first.folded))
    return len(row) > 1 and (first.is_date or (first.is_label and (is_merged or is_sentence)))


def _describe(row: Row) -> str:
    first = filled(row)[0]
    return f"{first.text[:30]!r} at {first.address}" if first.is_label else f"the row at {first.address}"


def amount(cell: Cell) -> float:
    """Good enough to recognise a sum."""
    if isinstance(cell.value, str):
        found = numeral(cell.folded)
        return next(iter(found.readings.values())) if found else 0
    return cell.value if isinstance(cell.value, float) else 0


def _is_sum(last: Row, rows: Sequence[Row]) -> bool:
    """A total without a label that we know. Few rows could add up by chance, and a label with digits names a job."""
    numbers = [at for at, cell in enumerate(last) if amount(cell)]
    labels = [cell.text for cell in last if cell.is_label]
    if any(len(label) < 3 or re.search(r"\d", label) for label in labels) or not rows or not numbers:
        return False
    lacks_name = last[0].value is None and all(row[0].value is not None for row in rows)
    enough = len(rows) >= 2 if lacks_name else len(rows) >= 3 and len(numbers) >= 2
    return enough and all(math.isclose(amount(last[at]), sum(amount(row[at]) for row in rows)) for at in numbers)
