"""A known schedule in the terms of the model's variables."""

from collections import defaultdict
from itertools import groupby, pairwise

import numpy as np

from hfs_opt.core.shop import NONE, Shop
from hfs_opt.core.timetable import Timetable, lost_jobs


def twin_machines(shop: Shop, stage: int) -> list[list[int]]:
    """The stage's machines, in groups whose members could swap all their work."""
    groups = defaultdict(list)
    for machine in shop.machines(stage):
        rules = shop.capacity, shop.one_family, shop.anticipatory, shop.first_setup, shop.changeover, shop.setup_table
        groups[shop.times[:, machine].tobytes(), *(rule[machine].tobytes() for rule in rules)].append(machine)
    return list(groups.values())


def leading_rank(shop: Shop, machine: int, job: int) -> tuple[int, int]:
    """A batch is led by its job of the highest rank, whose time is therefore the batch's."""
    return int(shop.times[job, machine]), job


class Hint:
    """Arrays by [job, stage]. Without a schedule they are blank, so that the model is built the same way."""

    def __init__(self, shop: Shop, timetable: Timetable | None) -> None:
        self._shop, self.is_known = shop, timetable is not None
        self.machine, self.start, self.end = blank_or_copy = (timetable or Timetable.empty(shop)).copy()
        self.lost = lost_jobs(shop, blank_or_copy)
        self.leader = np.full_like(self.machine, NONE)
        self.previous = np.full_like(self.machine, NONE)
        """For a leader, the leader before it on its machine."""
        for stage in range(shop.stage_count):
            for twins in twin_machines(shop, stage):
                self._renumber(stage, twins)
            for machine in shop.machines(stage):
                self._find_leaders(stage, machine)

    def leads(self, job: int, stage: int, machine: int) -> bool:
        return bool(self.machine[job, stage] == machine and self.leader[job, stage] == job)

    def arrival(self, job: int, stage: int) -> int:
        return int(self.end[job, :stage].max(where=self._shop.visits[job, :stage], initial=self._shop.release[job]))

    def _renumber(self, stage: int, twins: list[int]) -> None:
        """Orders twin machines by their lowest job, as the model demands."""
        old = self.machine[:, stage].copy()
        used = dict.fromkeys(machine for machine in old.tolist() if machine in twins)
        for machine, twin in zip(used, twins, strict=False):
            self.machine[old == machine, stage] = twin

    def _find_leaders(self, stage: int, machine: int) -> None:
        starts = self.start[:, stage].tolist()
        jobs = sorted(np.flatnonzero(self.machine[:, stage] == machine).tolist(), key=starts.__getitem__)
        batches = [list(batch) for _, batch in groupby(jobs, key=starts.__getitem__)]
        leaders = [max(batch, key=lambda job: leading_rank(self._shop, machine, job)) for batch in batches]
        for batch, leader in zip(batches, leaders, strict=True):
            self.leader[batch, stage] = leader
        for before, after in pairwise(leaders):
            self.previous[after, stage] = before
