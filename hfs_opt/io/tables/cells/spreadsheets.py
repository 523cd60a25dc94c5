"""The sheets of an Excel or OpenDocument workbook."""

import io
import posixpath
import re
import zipfile
import zlib
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any
from xml.etree import ElementTree

from hfs_opt.core.errors import InputError
from hfs_opt.core.limits import MAX_FILE_BYTES, MAX_TABLE_CELLS
from hfs_opt.io.tables.cells.sheet import Cell, Sheet, grid
from hfs_opt.io.tables.explanation import some

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

_DAMAGE = (zipfile.BadZipFile, zlib.error, ElementTree.ParseError, EOFError, LookupError, RuntimeError, ValueError)
_WORTH_PARSING = re.compile(rb"""t=["']e["']|<(?:\w+:)?f[ >]|hidden=""")


@dataclass
class _Unseen:
    """What calamine does not tell. To it an error or a formula without a result is empty, which skips a stage."""

    uncalculated: dict[tuple[int, int], str] = field(default_factory=dict)
    hidden_rows: list[str] = field(default_factory=list)


def workbook_sheets(data: bytes, source: str) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        unseen = _unseen_by_sheet(data, source)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return [
            _sheet(source, book.get_sheet_by_name(each.name), each.visible != SheetVisibleEnum.Visible, unseen)
            for each in book.sheets_metadata
            if each.typ == SheetTypeEnum.WorkSheet
        ]
    except InputError:
        raise
    except (CalamineError, *_DAMAGE) as failure:
        raise InputError(f"{source}: the workbook is damaged or protected by a password ({failure})") from None


def _sheet(source: str, sheet: Any, hidden: bool, unseen_by_sheet: dict[str, _Unseen]) -> Sheet:
    if sheet.end and (sheet.end[0] + 1) * (sheet.end[1] + 1) > MAX_TABLE_CELLS:
        raise InputError(f"{source}, sheet {sheet.name!r}: spans more than {MAX_TABLE_CELLS:,} cells")
    unseen = unseen_by_sheet.get(sheet.name, _Unseen())
    raw = defaultdict(list, enumerate(sheet.to_python(skip_empty_area=False)))
    for (row, column), text in unseen.uncalculated.items():
        raw[row] += [None] * (column + 1 - len(raw[row]))
        raw[row][column] = text
    rows = grid(sorted(raw.items()))
    _fill_merged(rows, sheet.merged_cell_ranges or [])
    remarks = [f"hidden row {some(unseen.hidden_rows)} counts like any other"] if unseen.hidden_rows else []
    if sheet.name not in unseen_by_sheet and any(cell.value is None for row in rows[1:] for cell in row):
        remarks.append("outside .xlsx files, a cell with an error such as #N/A looks empty")
    return Sheet(source, rows, sheet.name, hidden, remarks=remarks)


def _fill_merged(rows: list[list[Cell]], ranges: list[tuple[tuple[int, int], tuple[int, int]]]) -> None:
    by_number = {row[0].row: row for row in rows}
    for (top, left), (bottom, right) in ranges:
        if top in by_number and left < len(by_number[top]):
            first = by_number[top][left]
            for number in by_number.keys() & range(top, bottom + 1):
                row = by_number[number]
                row[left : right + 1] = [first] * len(row[left : right + 1])


def _unseen_by_sheet(data: bytes, source: str) -> dict[str, _Unseen]:
    if not data.startswith(SIGNATURES[0]):
        return {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > 10 * MAX_FILE_BYTES:
            raise InputError(f"{source}: unpacks to more than {10 * MAX_FILE_BYTES // 2**20:,} MB")
        if "xl/workbook.xml" not in archive.namelist():
            return {}
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
        book = archive.read("xl/workbook.xml")
        return {
            sheet.attrib["name"]: _unseen(archive.read(posixpath.normpath(paths[link])[1:]), b"fullCalcOnLoad" in book)
            for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id") and link in paths
        }


def _unseen(xml: bytes, never_calculated: bool) -> _Unseen:
    """Libraries that write formulas without calculating them leave no result, or 0 in every one."""
    unseen = _Unseen()
    if not _WORTH_PARSING.search(xml):
        return unseen
    number, tree = -1, ElementTree.fromstring(xml)
    results = {cell.findtext("{*}v") for cell in tree.iterfind(".//{*}c[{*}f]")}
    placeholder = "0" if never_calculated and results == {"0"} else None
    for row in tree.iterfind(".//{*}sheetData/{*}row"):
        number, column = int(row.get("r", number + 2)) - 1, -1
        if row.get("hidden") in ("1", "true") and row.find(".//{*}v") is not None:
            unseen.hidden_rows.append(str(number + 1))
        for cell in row:
            column = _column_number(cell.attrib["r"]) if "r" in cell.attrib else column + 1
            result, formula = cell.findtext("{*}v"), cell.findtext("{*}f")
            if cell.get("t") == "e":
                unseen.uncalculated[number, column] = result or "#N/A"
            elif formula is not None and result in (None, "", placeholder) and cell.get("t") != "str":
                unseen.uncalculated[number, column] = f"={formula or '…'}"
    return unseen


def _column_number(address: str) -> int:
    number = 0
    for letter in address.rstrip("0123456789"):
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1
