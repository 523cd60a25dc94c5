"""Round dates as the ticks of an axis that counts in the shop's own unit of time."""

from datetime import datetime
from typing import Any

import matplotlib.dates

from hfs_opt.io.tables.cells.dates import Calendar

_dates: Any = matplotlib.dates  # That module has no type annotations.


def date_ticks(calendar: Calendar, end: float) -> tuple[list[float], list[str]]:
    first, last = calendar.date_of(0), calendar.date_of(end)
    ticks = _dates.AutoDateLocator(minticks=4, maxticks=12).tick_values(first, last) if last > first else []
    moments = [_dates.num2date(tick).replace(tzinfo=None) for tick in ticks]
    moments = [moment for moment in moments if first <= moment <= last and not moment.microsecond] or [first]
    return [calendar.time_of(moment) for moment in moments], _labels(moments)


def _labels(moments: list[datetime]) -> list[str]:
    """The time of day if any tick needs it, and the date wherever it changes."""
    if not any(moment.hour or moment.minute or moment.second for moment in moments):
        return [f"{moment:%Y-%m-%d}" for moment in moments]
    clock = "%H:%M:%S" if any(moment.second for moment in moments) else "%H:%M"
    return [
        moment.strftime(clock if before and before.date() == moment.date() else f"{clock}\n%Y-%m-%d")
        for before, moment in zip([None, *moments], moments, strict=False)
    ]
