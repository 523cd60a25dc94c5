"""The unit of a shop's times, and the date of time 0."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from hfs_opt.core.wording import number

Unit = Literal["seconds", "minutes", "hours", "days", "weeks"]


@dataclass(frozen=True)
class Clock:
    """What a shop's times mean. It changes no number. Every day has 24 hours, as on a wall clock.

    Attributes:
        unit: Of all times.
        origin: The date of time 0, without a time zone; None if there are no dates.
    """

    unit: Unit
    origin: datetime | None = None

    def date(self, time: float) -> datetime | None:
        """To the second. None without an origin, or outside the years 1 to 9999."""
        with suppress(OverflowError):
            seconds = round(time * timedelta(**{self.unit: 1}).total_seconds())
            return None if self.origin is None else self.origin + timedelta(seconds=seconds)
        return None


def date_text(date: datetime) -> str:
    return date.isoformat(" ", "auto" if date.second or date.microsecond else "minutes")


def moment_text(clock: Clock | None, time: float) -> str:
    """A point in time as a date if there is one, and else as a number."""
    date = clock.date(time) if clock else None
    return number(time) if date is None else date_text(date)
