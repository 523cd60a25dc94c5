"""What each job needs even if it never waits for another."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from hfs_opt.core.bounds.setups import least_setups
from hfs_opt.core.calendars import NEVER
from hfs_opt.core.shop import Bools, Ints, Shop, TickWindow


class Alone(NamedTuple):
    """By [job, stage]. At a stage that a job skips, `end` and `elapsed` are those of the stage before."""

    end: Ints
    """The earliest end."""
    elapsed: Ints
    """At least elapsed[t] − elapsed[s] passes from the end at stage s to the end at stage t."""
    wait: Ints
    """The least time from arrival to start."""
    work: Ints
    """Up to its end, the job has a machine (or a place in a batch) to itself for this long, setup included."""
    entry: Ints
    """How much longer the setup takes, at least, when the job follows another family."""


_known: WeakKeyDictionary[Shop, Alone] = WeakKeyDictionary()


def alone_of(shop: Shop) -> Alone:
    if shop not in _known:
        _known[shop] = _follow_jobs(shop)
    return _known[shop]


def least_stay(shop: Shop, window: TickWindow) -> Ints:
    """For each of the window's jobs, the least time from its opening to its closing."""
    alone, jobs, last = alone_of(shop), window.jobs, window.to_stage
    closing = alone.elapsed[jobs, last] if window.until_end else alone.elapsed[jobs, last - 1] + alone.wait[jobs, last]
    stay: Ints = closing - alone.elapsed[jobs, window.from_stage]
    return stay


def surely_lost(shop: Shop) -> Bools:
    """The jobs that break a soft window in every schedule."""
    lost = np.zeros(shop.job_count, bool)
    for window in shop.windows:
        if not window.hard:
            lost[window.jobs] |= least_stay(shop, window) > window.limit
    return lost


def _follow_jobs(shop: Shop) -> Alone:
    end, passage, work = (shop.shortest.copy() for _ in range(3))
    wait, entry = np.zeros_like(end), np.zeros_like(end)
    arrival = shop.release
    for stage in range(shop.stage_count):
        machines = shop.machines(stage)
        if shop.has_setup[machines].any():
            times = shop.times[:, machines]
            anywhere, following, entering = (setups[shop.family] for setups in least_setups(shop, stage))
            waits = anywhere * ~shop.anticipatory[machines]
            wait[:, stage] = _on_best_machine(waits, times)
            passage[:, stage] = _on_best_machine(waits + times, times)
            work[:, stage] = _on_best_machine(following + times, times)
            entry[:, stage] = _on_best_machine(entering - following, times)
            starts = np.maximum(arrival[:, None] + waits, anywhere)
            arrival = np.maximum(arrival, _on_best_machine(starts + times, times))
        else:
            arrival = arrival + shop.shortest[:, stage]
        end[:, stage] = arrival
    return Alone(end, passage.cumsum(axis=1), wait, work, entry)


def _on_best_machine(values: Ints, times: Ints) -> Ints:
    """Each job's least value over the machines that it may use; 0 if there are none."""
    least: Ints = values.min(axis=1, where=times > 0, initial=NEVER) % NEVER
    return least
