"""When each operation can run in a schedule worth having. The big-M values are differences of these times."""

from typing import NamedTuple

import numpy as np

from hfs_opt.core.bounds import lower_bound, term_bounds
from hfs_opt.core.bounds.alone import alone_of
from hfs_opt.core.shop import NONE, CostTerm, Ints, Measure, Shop
from hfs_opt.core.timetable import Timetable, cost_of, job_ends


class Ranges(NamedTuple):
    """By [job, stage], in ticks."""

    arrival: Ints
    earliest_start: Ints
    earliest_end: Ints
    latest_start: Ints
    latest_end: Ints

    @staticmethod
    def of(shop: Shop, incumbent: Timetable | None) -> "Ranges":
        """Ranges that hold the incumbent, and an optimal schedule if there is one."""
        alone = alone_of(shop)
        horizon = shop.horizon if incumbent is None else max(shop.horizon, int(job_ends(shop, incumbent).max()))
        latest = horizon - (alone.elapsed[:, -1:] - alone.elapsed)
        if incumbent is not None:
            spare = cost_of(shop, incumbent) - lower_bound(shop)
            for term, least in zip(shop.terms, term_bounds(shop), strict=True):
                last = last_stage(shop, term)
                deadlines = term.due + _most_overruns(shop, term, least + spare, horizon)
                reach = alone.elapsed[term.jobs, : last + 1]
                in_time = deadlines[:, None] - (reach[:, -1:] - reach)
                latest[term.jobs, : last + 1] = np.minimum(latest[term.jobs, : last + 1], in_time)
        arrival = np.column_stack([shop.release, alone.end[:, :-1]])
        return Ranges(arrival, arrival + alone.wait, alone.end, latest - shop.shortest, latest)

    @property
    def last(self) -> int:
        return int(self.latest_end.max())

    @property
    def width(self) -> int:
        return self.last - int(self.earliest_start.min())

    def with_room(self, room: int) -> "Ranges":
        """These ranges, cut off so long after the last of the earliest ends."""
        excess = np.maximum(self.latest_end - (int(self.earliest_end.max()) + room), 0)
        return self._replace(latest_start=self.latest_start - excess, latest_end=self.latest_end - excess)

    def covers(self, other: "Ranges") -> bool:
        return bool((self.latest_end >= other.latest_end).all())

    def hold(self, shop: Shop, timetable: Timetable) -> bool:
        return bool((timetable.end <= self.latest_end)[shop.visits].all())


def last_stage(shop: Shop, term: CostTerm) -> int:
    return shop.stage_count - 1 if term.stage == NONE else term.stage


def _most_overruns(shop: Shop, term: CostTerm, budget: int, horizon: int) -> list[int]:
    """How far each of the term's jobs can overrun while the term costs no more than the budget."""
    own = np.maximum(alone_of(shop).end[term.jobs, last_stage(shop, term)] - term.due, 0).tolist()
    jobs = list(zip(term.weights, own, strict=True))
    if term.measure == Measure.LARGEST:
        return [min(horizon, budget // term.weights[0])] * len(jobs)
    if term.measure == Measure.TOTAL:
        spare = budget - sum(weight * overrun for weight, overrun in jobs)
        return [min(horizon, overrun + spare // weight) for weight, overrun in jobs]
    if term.measure == Measure.COUNT:
        spare = budget - sum(weight for weight, overrun in jobs if overrun)
        return [horizon if overrun or weight <= spare else 0 for weight, overrun in jobs]
    return [horizon] * len(jobs)
