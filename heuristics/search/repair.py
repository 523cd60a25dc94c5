"""Schedules that follow a user's plan as far as the shop allows."""

import numpy as np

from hfs_opt.core.run import Run
from hfs_opt.core.shop import NONE, Shop
from hfs_opt.core.timetable import Timetable
from hfs_opt.heuristics.decoding.arrays import shop_arrays
from hfs_opt.heuristics.decoding.encoding import JOINS, encoding_for_timetable
from hfs_opt.heuristics.decoding.plain import timetable_for
from hfs_opt.heuristics.search.starts import encodings_for_order


def offer_repaired(run: Run, suggestion: Timetable) -> None:
    """Keeps the suggestion's machines and sequences, or else its job order. Missing jobs go first or last.

    The suggestion may lack operations and break any rule.
    """
    shop, arrays = run.shop, shop_arrays(run.shop)
    is_known = shop.visits & (suggestion.machine != NONE)
    lacks_jobs = (shop.visits.any(axis=1) & ~is_known.any(axis=1)).any()
    for entry in (int(suggestion.start.max()) + 1, -shop.stage_count)[: 1 + lacks_jobs]:
        encoding = encoding_for_timetable(arrays, _completed(shop, suggestion, entry))
        encoding.choices["batching"][~is_known] = JOINS
        for each in (encoding, *encodings_for_order(arrays, encoding.sequences[0].copy())):
            run.offer(timetable_for(arrays, each))


def _completed(shop: Shop, suggestion: Timetable, entry: int) -> Timetable:
    """A missing operation starts when the one before it ends, and a missing job at `entry`. Only the order counts."""
    machine, start, end = suggestion.copy()
    is_known = machine != NONE
    first_known = np.take_along_axis(start, is_known.argmax(axis=1)[:, None], axis=1)[:, 0]
    arrival = np.where(is_known.any(axis=1), first_known, entry)
    for stage in range(shop.stage_count):
        start[:, stage] = np.where(is_known[:, stage], start[:, stage], arrival)
        arrival = end[:, stage] = np.where(is_known[:, stage], end[:, stage], arrival)
    machine[np.take_along_axis(shop.times, machine.clip(min=0), axis=1) == 0] = NONE
    return Timetable(machine, start, end)
