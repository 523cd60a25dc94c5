"""The job orders of a shop or of its mirror image, and the way back from one to an exact timetable."""

from dataclasses import replace
from typing import Any

import numpy as np

from hfs_opt.core.shop import NONE, Ints, Shop
from hfs_opt.core.timetable import Timetable
from hfs_opt.heuristics.decoding.arrays import shop_arrays
from hfs_opt.heuristics.decoding.encoding import encoding_for_order
from hfs_opt.heuristics.decoding.lane_shop import coarse_step, coarsen, lane_shop
from hfs_opt.heuristics.decoding.overrides import JUMPS, LOW_BITS, STAGE, Overrides
from hfs_opt.heuristics.decoding.plain import timetable_for
from hfs_opt.heuristics.lanes.arithmetic import lane_table
from hfs_opt.heuristics.lanes.lookup import lookup_table


def mirror_image(shop: Shop) -> Shop:
    """The stages in reverse. For identical machines and makespan, its schedules are ours, read backwards in time."""
    return replace(
        shop,
        first_machine=shop.machine_count - shop.first_machine[::-1],
        keep_order=np.append(False, shop.keep_order[:0:-1]),
        times=shop.times[:, ::-1],
        shortest=shop.shortest[:, ::-1],
    )


class OrderSpace:
    def __init__(self, shop: Shop, typical_makespan: int, mirrored: bool = False) -> None:
        self.mirrored = mirrored
        self.shop = mirror_image(shop) if mirrored else shop
        self.exact, self.step = shop_arrays(self.shop), coarse_step(self.shop, typical_makespan)
        self.coarse = self.exact if self.step == 1 else coarsen(self.exact, self.step)
        self.lanes = lane_shop(self.shop, self.coarse)

    def overrides(self, enabled: bool) -> Overrides:
        """Overrides that change no schedule yet."""
        times, trials = self.coarse.shortest.T, lane_table(3)
        trials[STAGE] = NONE
        # A job that skips a stage always jumps there, so as not to stand between two that do not.
        passes = enabled & (times == 0) & self.lanes.stages["may_jump"][:, None]
        return Overrides(enabled, lookup_table(times if self.lanes.identical else passes * JUMPS), trials)

    def timetable(self, order: Ints, override_table: Any) -> Timetable:
        encoding, entries = encoding_for_order(self.exact, order), override_table[:, : len(order)].T.astype(np.int64)
        encoding.rules["sorted_machines"], encoding.choices["jumps"] = self.lanes.identical, entries >= JUMPS
        if not self.lanes.identical:
            encoding.choices["machine"] = (entries & LOW_BITS) - 1
        if self.step > 1:
            encoding.choices["machine"] = timetable_for(self.coarse, encoding).machine
            encoding.rules["fifo_from"], encoding.rules["sorted_machines"] = self.shop.stage_count, False
        timetable = timetable_for(self.exact, encoding)
        if not self.mirrored:
            return timetable
        machine, start, end = (array[:, ::-1] for array in timetable)
        return Timetable(self.shop.machine_count - 1 - machine, end.max() - end, end.max() - start)
