"""What each kind of workbook says besides its values, and the limits on a sheet."""

import zipfile
from datetime import datetime

import openpyxl
import pandas as pd
import pytest
import xlwt
from python_calamine import CalamineWorkbook

import hfs_opt
from hfs_opt import InputError
from hfs_opt.core.limits import MAX_SHEET_ROWS
from hfs_opt.io.tables.cells.cell import value_of
from hfs_opt.io.tables.cells.loading import load
from hfs_opt.io.tables.cells.sheet import Sheet
from tests.io.tables.readings import times

MAX_JOBS = 400
FORMATS = ["General", "0.00", "0%", "0.00E+00", "#,##0.0;[Red]-0", '0 "days"', r"0\h", "[$€-407] 0", "@"]
FORMATS += ["h:mm", "mm:ss", "[h]:mm", "[mm]:ss", "h:mm AM/PM"]
DATE_FORMATS = ["dd.mm.yyyy", "m/d/yy h:mm", "[$-409]mmmm d, yyyy", 'yyyy"年"m"月"d"日"', "mmm-yy"]


def ods(path, rows):
    names = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    table = f'<table:table table:name="a &amp; b">{rows}</table:table>'
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("content.xml", f"<office:document-content {names}>{table}</office:document-content>")
    return path


def ods_row(name, more="", repeats=1):
    cell = f'<table:table-cell office:value-type="string"><text:p>{name}</text:p></table:table-cell>'
    return f'<table:table-row table:number-rows-repeated="{repeats}">{cell * bool(name)}{more}</table:table-row>'


@pytest.mark.parametrize("from_1904", [False, True])
def test_values_are_those_that_another_library_reads(tmp_path, from_1904):
    book = openpyxl.Workbook()
    if from_1904:
        book.epoch = datetime(1904, 1, 1)
    book.active.append(["a  b", True, "x", -1.5e-7])
    for at, code in enumerate(FORMATS + DATE_FORMATS, start=5):
        book.active.cell(1, at, 46085.25 if code in DATE_FORMATS else 0.3125).number_format = code
    book.save(tmp_path / "a.xlsx")
    (expected,) = CalamineWorkbook.from_path(tmp_path / "a.xlsx").get_sheet_by_index(0).to_python()
    assert [cell.value for cell in load(tmp_path / "a.xlsx", None)[0].rows[0]] == list(map(value_of, expected))


def test_an_escaped_line_break_is_a_space(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["x_x000A_y"])
    book.save(tmp_path / "a.xlsx")
    assert load(tmp_path / "a.xlsx", None)[0].rows[0][0].value == "x y"


def test_units_in_the_formats_of_an_xls_file(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("orders")
    for at, (header, value, code) in enumerate([("Job", "A", "@"), ("Cut", 2, '0 "h"'), ("Cure", 1.25, "[h]:mm")]):
        sheet.write(0, at, header)
        sheet.write(1, at, value, xlwt.easyxf(num_format_str=code))
    book.save(tmp_path / "a.xls")
    assert times(hfs_opt.read(tmp_path / "a.xls", unit="min")) == {"A": [120, 1800]}


def test_each_cell_has_the_unit_of_its_own_format(workbook):
    def formats(book, sheet):
        for row, (value, unit) in enumerate([(30, "min"), (2, "h"), (45, "min")], start=1):
            sheet.write(row, 1, value, book.add_format({"num_format": f'0 "{unit}"'}))

    instance = hfs_opt.read(workbook(formats, orders=[["Job", "Cut"], ["A"], ["B"], ["C"]]))
    assert times(instance) == {"A": [30], "B": [120], "C": [45]}


def test_repeated_cells_of_an_ods_file(tmp_path):
    fives = '<table:table-cell office:value-type="float" office:value="5" table:number-columns-repeated="2"/>'
    empty = ods_row("", '<table:table-cell table:number-columns-repeated="16384"/>', 1_000_000)
    assert times(hfs_opt.read(ods(tmp_path / "a.ods", ods_row("A", fives) + empty))) == {"A": [5, 5]}
    with pytest.raises(InputError, match=r"sheet 'a & b'.*the used range"):
        hfs_opt.read(ods(tmp_path / "a.ods", ods_row("A", fives) + empty * 2 + ods_row("B", fives)))


@pytest.fixture(autouse=True)
def low_limits(monkeypatch):
    for module in ("hfs_opt.core.limits", "hfs_opt.io.tables.instances.oversize"):
        monkeypatch.setattr(f"{module}.MAX_JOBS", MAX_JOBS)
        monkeypatch.setattr(f"{module}.MAX_OPERATIONS", 1000)


@pytest.fixture
def no_cells(monkeypatch):
    """Fails the test if all the cells of a large sheet are made, which is what takes time."""
    rows = Sheet.rows.func

    def small_rows(sheet):
        assert "preview" in sheet.scan.__qualname__
        return rows(sheet)

    monkeypatch.setattr(Sheet, "rows", property(small_rows))


@pytest.mark.parametrize(
    ("header", "row", "count", "words"),
    [
        ("Job,Cut", "J{},5", MAX_JOBS + 1, "401 or more jobs"),
        ("job,stage,time", "J{0},Cut,5\nJ{0},Weld,5", MAX_JOBS + 1, "401 or more jobs"),
        (",".join(["Job", *(f"M{at}" for at in range(4))]), "J{}" + ",5" * 4, 251, "jobs × stages"),
        ("Job,Cut", "J,5", MAX_SHEET_ROWS, "1,048,577 rows"),
    ],
    ids=["jobs", "operations", "cells", "rows"],
)
def test_too_large_a_table_is_refused_before_it_is_read(tmp_path, no_cells, header, row, count, words):
    (tmp_path / "a.csv").write_text("\n".join([header, *map(row.format, range(count))]))
    with pytest.raises(InputError, match=f"{words} are too many"):
        hfs_opt.read(tmp_path / "a.csv")


def test_too_large_a_workbook_or_frame_is_refused_before_it_is_read(workbook, no_cells):
    rows = [["Job", "Cut"], *([f"J{at}", 5] for at in range(MAX_JOBS + 1))]
    for source in (workbook(orders=rows), pd.DataFrame(rows[1:], columns=rows[0])):
        with pytest.raises(InputError, match="401 or more jobs"):
            hfs_opt.read(source)


def test_a_table_at_the_limit_is_read_with_its_title_and_total(tmp_path):
    rows = ["Week 12", "Job,Cut", *(f"J{at},1" for at in range(MAX_JOBS)), f"Total,{MAX_JOBS}"]
    (tmp_path / "a.csv").write_text("\n".join(rows))
    assert len(hfs_opt.read(tmp_path / "a.csv").jobs) == MAX_JOBS
