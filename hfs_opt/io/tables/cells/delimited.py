"""CSV and its kin, with the separator found from the text."""

import csv
import io
import re
from collections import Counter
from itertools import islice
from typing import Any

from hfs_opt.core.errors import InputError
from hfs_opt.io.tables.cells.sheet import Sheet, grid
from hfs_opt.io.tables.explanation import some

# How much each counts as a sign: commas also turn up inside numbers, and spaces inside anything.
_SEPARATORS = {"\t": 1.0, ";": 1.0, "|": 0.9, ",": 0.8, " ": 0.3}
_SAMPLE_LINES = 200
_DECORATION = re.compile(r"^(?:```.*|[ |:]*-{3,}[-|: ]*|sep=.)$", re.MULTILINE)


def delimited_sheet(text: str, source: str) -> Sheet:
    text = re.sub(r"\r\n?", "\n", text).replace("\0", "")
    declared = re.match(r'"?sep=(.)"?\n', text)
    text = _DECORATION.sub("", "\n" + text[declared.end() :] if declared else text)
    separator = declared[1] if declared else _separator(text)
    records = _records(text, separator, source)
    lengths = Counter(len(record) for _, record in records if len(record) > 1)
    usual = max(lengths, key=lambda length: (lengths[length], length), default=0)
    first = next((number for number, record in records if len(record) == usual), 0)
    short = [str(number + 1) for number, record in records if number > first and 1 < len(record) < usual]
    remarks = [f"row {some(short)} ends early, and its last cells count as empty"] if short else []
    if separator == " ":
        records = _under_blank_corner(records, usual)
    return Sheet(source, grid(records), separator=separator, remarks=remarks)


def _reader(text: str, separator: str) -> Any:
    lines = (line.strip(" \n") + "\n" for line in io.StringIO(text)) if separator == " " else io.StringIO(text)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _separator(text: str) -> str:
    """The one that splits the most lines, and most of those alike."""

    def evenness(separator: str) -> int:
        try:
            lengths = Counter(len(record) for record in islice(_reader(text, separator), _SAMPLE_LINES))
        except csv.Error:
            return 0
        split = [count for length, count in lengths.items() if length > 1]
        return sum(split) + max(split, default=0)

    scores = {separator: trust * evenness(separator) for separator, trust in _SEPARATORS.items()}
    return max(scores, key=scores.__getitem__) if any(scores.values()) else ","


def _records(text: str, separator: str, source: str) -> list[tuple[int, list[str]]]:
    records, line = [], 0
    # A quote that never closes swallows all below it, even an added empty line.
    last_line = text.count("\n") + 1
    reader = _reader(text + "\n\n", separator)
    try:
        for record in reader:
            if record and reader.line_num > last_line:
                raise csv.Error("a quotation mark is not closed")
            records.append((line, record))
            line = reader.line_num
    except csv.Error as failure:
        raise InputError(f"{source}, row {line + 1}: {failure}") from None
    return records


def _under_blank_corner(records: list[tuple[int, list[str]]], width: int) -> list[tuple[int, list[str]]]:
    """Spaces cannot mark an empty cell, so a header that is one short lacks its corner."""
    first = next(at for at, (_, record) in enumerate(records) if len(record) == width)
    if first and len(above := records[first - 1][1]) == width - 1 and not above[0].isdigit():
        above.insert(0, "")
    return records
