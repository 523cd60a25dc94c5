"""A machine's shifts over a span of time, with long runs of equal periods folded into one period each."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hfs_opt.core.calendars import NEVER, Calendars
from hfs_opt.core.timing import shift_at, working_time

# Listed shifts propagate better than a count of periods, so a fold has to save more than this many.
MOST_SHIFTS_UNFOLDED = 16


class Fold(NamedTuple):
    """The period that begins `at` a folded time stands for itself and so many `repeats`, each with so much `work`."""

    at: int
    repeats: int
    period: int
    work: int


class FoldedShifts(NamedTuple):
    """In *folded time*: the clock's time without the repeats that have passed."""

    shifts: list[list[int]]
    """When each opens and closes."""
    folds: list[Fold]

    def fold(self, time: int) -> tuple[int, list[int]]:
        """The folded time, and how many repeats of each fold have passed."""
        passed = []
        for at, repeats, period, _ in self.folds:
            passed.append(min(max(0, (time - at) // period), repeats))
            time -= passed[-1] * period
        return time, passed


def fold_shifts(calendars: Calendars, machine: int, first: int, last: int) -> FoldedShifts:
    """The whole shifts that touch the time from `first` to `last`. Folded time is the clock's at `first`."""
    folded, period = FoldedShifts([], []), int(calendars.machines["period"][machine])
    listed_until, left_out = first - 1, 0
    for begins, ends in _periodic_spans(calendars, machine) if 0 < 2 * period <= last - first else ():
        at = _next_opening(calendars, machine, max(begins, first, listed_until))
        repeats = (min(ends, last) - at) // period - 1
        if repeats * len(calendars.shifts_between(machine, at, at + period)) > MOST_SHIFTS_UNFOLDED:
            work = working_time(calendars, machine, at + period) - working_time(calendars, machine, at)
            folded.shifts.extend((calendars.shifts_between(machine, listed_until, at + period) - left_out).tolist())
            folded.folds.append(Fold(at - left_out, repeats, period, work))
            listed_until, left_out = at + (repeats + 1) * period, left_out + repeats * period
    folded.shifts.extend((calendars.shifts_between(machine, listed_until, last + 1) - left_out).tolist())
    return folded


def _next_opening(calendars: Calendars, machine: int, time: int) -> int:
    opens, closes, _ = shift_at(calendars, machine, time)
    return opens if opens >= time else shift_at(calendars, machine, closes)[0]


def _periodic_spans(calendars: Calendars, machine: int) -> Iterator[tuple[int, int]]:
    """From one shift's opening to another's, in order. A break that does not repeat ends a span."""
    listed, row = calendars.of(machine), calendars.machines[machine]
    opens, closes = listed["opens"], listed["closes"]
    twin = np.searchsorted(opens, opens + row["period"]).clip(max=len(opens) - 1)
    recurs = (opens[twin] == opens + row["period"]) & (closes[twin] == closes + row["period"])
    carries_on = np.concatenate([[False], recurs[:-1] & recurs[1:] & (np.diff(twin) == 1), [False]])
    for first, last in np.flatnonzero(np.diff(carries_on)).reshape(-1, 2).tolist():
        yield int(opens[first]), int(opens[twin[last]])
    yield int(row["repeats_from"]), NEVER
