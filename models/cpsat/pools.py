"""Pools of interchangeable machines. The model sends a job to a pool, so it has no machine symmetry to break."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from hfs_opt.core.features import OBJECTIVES, PLANT_RULES, SHOP_RULES, declare
from hfs_opt.core.shop import NONE, Shop
from hfs_opt.core.timetable import Timetable

POOLS = declare("cpsat: pools of machines", SHOP_RULES | PLANT_RULES | OBJECTIVES)

# Larger setup tables count as equal only where machines share their stage's.
_MOST_CELLS_COMPARED = 10_000


class Pool(NamedTuple):
    stage: int
    machines: tuple[int, ...]

    @property
    def machine(self) -> int:
        """Stands for all of them."""
        return self.machines[0]


def pools_of(shop: Shop, stage: int, *, pool_setups: bool = True) -> list[Pool]:
    """Machines that no job can use are left out."""
    alike, may_pool = defaultdict(list), POOLS.covers(shop.features_at(stage))
    blocked = {each.machine for each in shop.waiting if each.enters == NONE}
    for machine in shop.machines(stage):
        if shop.times[:, machine].any():
            apart = not may_pool or machine in blocked or (shop.has_setup[machine] and not pool_setups)
            alike[machine if apart else _traits(shop, machine)].append(machine)
    return [Pool(stage, tuple(machines)) for machines in alike.values()]


def _traits(shop: Shop, machine: int) -> tuple[object, ...]:
    table = shop.setup_table[machine]
    compared = table != NONE and shop.setup_tables[table].size <= _MOST_CELLS_COMPARED
    between = shop.setup_tables[table].tobytes() if compared else (table, shop.changeover[machine])
    rules = (shop.capacity, shop.one_family, shop.has_setup, shop.anticipatory, shop.free_from)
    by_job = shop.times[:, machine].tobytes(), shop.first_setup[machine].tobytes()
    return *by_job, between, calendar_of(shop, machine), *(rule[machine] for rule in rules)


def calendar_of(shop: Shop, machine: int) -> int:
    """A number that machines with the same breaks share; 0 without breaks."""
    return int(shop.calendars.machines["stop"][machine])


def batches_on(timetable: Timetable, stage: int, machine: int) -> list[list[int]]:
    """The machine's batches in order. A job that runs alone is a batch of one."""
    by_start = defaultdict(list)
    for job in np.flatnonzero(timetable.machine[:, stage] == machine).tolist():
        by_start[int(timetable.start[job, stage])].append(job)
    return [by_start[start] for start in sorted(by_start)]
