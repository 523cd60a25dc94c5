"""What an Excel number format makes of a number: a date, a duration, or an amount with a unit beside it."""

import re
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from hfs_opt.io.tables.cells.cell import BEYOND_THE_CALENDAR
from hfs_opt.io.tables.cells.dates import SPREADSHEET_EPOCH

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|([%$€£¥])')
_NO_CODE = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general', re.IGNORECASE)
# The formats that a file names by number alone. Only their kind matters here.
_BUILT_IN = {
    **dict.fromkeys([*range(14, 18), 22, *range(27, 32), 36, *range(50, 59)], "yyyy-mm-dd"),
    **dict.fromkeys([*range(18, 22), *range(32, 36), 45, 47], "h:mm"),
    **dict.fromkeys(range(5, 9), "$0"),
    **dict.fromkeys([9, 10], "0%"),
    46: "[h]:mm",
}
# Below these counts of days, nobody means a date in 1900.
_LONGEST_DURATION = {"date": 60, "clock": 10_000, "duration": float("inf")}
_EPOCH_1904 = datetime(1904, 1, 1)


class NumberFormat(NamedTuple):
    kind: Literal["number", "date", "clock", "duration"] = "number"
    suffix: str = ""

    def value(self, number: float, from_1904: bool) -> float | datetime | timedelta | str:
        if self.kind == "number":
            return number
        try:
            span = timedelta(milliseconds=round(number * 86_400_000))
            if number < _LONGEST_DURATION[self.kind]:
                return span
            return (_EPOCH_1904 if from_1904 else SPREADSHEET_EPOCH) + span
        except (OverflowError, ValueError):
            return BEYOND_THE_CALENDAR


def number_format(identifier: int, code: str | None) -> NumberFormat:
    positive = re.split(r';(?=(?:[^"]*"[^"]*")*[^"]*$)', code or _BUILT_IN.get(identifier, ""))[0]
    letters = _NO_CODE.sub("", positive).casefold()
    if "[" in letters:
        return NumberFormat("duration")
    if re.search("[hs]", letters) and not re.search("[dy]", letters):
        return NumberFormat("clock")
    if re.search("[dmy]", letters):
        return NumberFormat("date")
    literals = _LITERAL.findall(re.sub(r"(?<!\\)[_*].", "", positive))
    return NumberFormat(suffix="".join(map("".join, literals)).strip())
