import warnings

import pytest
import xlsxwriter

import hfs_opt


@pytest.fixture(autouse=True)
def notices():
    """The notices so far, as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield lambda: "\n".join(str(warning.message) for warning in caught)


@pytest.fixture
def read_csv(tmp_path):
    """Reads a table whose rows are parted by ` / `."""

    def read(text, encoding_on_disk="utf-8", **options):
        path = tmp_path / "orders.csv"
        path.write_bytes(text.replace(" / ", "\n").encode(encoding_on_disk))
        return hfs_opt.read(path, **options)

    return read


@pytest.fixture
def workbook(tmp_path):
    """Makes a workbook from sheets of rows. `finish(book, first_sheet)` adds what rows cannot say."""

    def make(finish=None, **sheets):
        path = tmp_path / "orders.xlsx"
        with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                for at, row in enumerate(rows):
                    sheet.write_row(at, 0, row)
            if finish:
                finish(book, book.worksheets()[0])
        return path

    return make
