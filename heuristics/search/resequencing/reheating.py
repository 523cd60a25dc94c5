"""Resequencing in several coolings, which find the heat that suits the shop.

Too little heat changes nothing, and too much undoes a job order that these local moves cannot rebuild. The best heat
differs from shop to shop by a factor of 20 or more.
"""

import math
from itertools import pairwise

import numpy as np

from hfs_opt.core.timetable import Timetable, cost_of
from hfs_opt.heuristics import tuning
from hfs_opt.heuristics.decoding.arrays import ShopArrays
from hfs_opt.heuristics.random_numbers import Rng
from hfs_opt.heuristics.search.annealing import Budget, anneal, cooling
from hfs_opt.heuristics.search.resequencing.annealer import SequenceAnnealer
from hfs_opt.heuristics.search.resequencing.suitability import has_sum, stages_where_machines_matter


class Reheating:
    def __init__(self, arrays: ShopArrays, budget: Budget, rng: Rng) -> None:
        self._shop, self._arrays, self._budget, self._rng = budget.run.shop, arrays, budget, rng
        # The job order has already set the first stage's setups.
        machines_matter = stages_where_machines_matter(self._shop)[1:].any() or not self._shop.has_equal_times(0)
        self._heat = tuning.FIRST_HEAT_WHERE_MACHINES_MATTER if machines_matter else tuning.FIRST_HEAT
        is_plain_sum = has_sum(self._shop) and not machines_matter
        self.share = tuning.RESEQUENCING_SHARE_FOR_PLAIN_SUMS if is_plain_sum else tuning.RESEQUENCING_SHARE
        """Of a round."""

    def improve(self, best: Timetable, share: float, steps: float, joins_team: bool) -> Timetable:
        """Within a share of the budget or so many steps. With `joins_team`, it ends on the best that is known."""
        lengths = tuning.COOLING_GROWTH ** np.arange(tuning.COOLINGS)
        for at, part in enumerate(lengths / lengths.sum()):
            if self._budget.used() >= 1:
                break
            if joins_team and at >= tuning.COOLINGS_ALONE:
                best = self._budget.run.found.best or best
            cooled = self._cool(best, part * share, part * steps)
            lost_nothing = cooled.best_cost <= cost_of(self._shop, best)
            if lost_nothing:
                best = cooled.best_timetable()
            self._heat *= tuning.HEAT_RISE if lost_nothing else tuning.HEAT_FALL
            self._heat = np.clip(self._heat, *tuning.HEAT_RANGE)
        return best

    def _cool(self, start: Timetable, share: float, steps: float) -> SequenceAnnealer:
        """Its best is from the colder half. Early on it is still close to the start, however much heat that undoes."""
        annealer = SequenceAnnealer(self._shop, self._arrays, start, self._rng)
        for hot, cold in pairwise(np.geomspace(self._heat, self._heat / tuning.COOLING_RATIO, 3)):
            annealer.state["best_cost"] = math.inf
            anneal(annealer, self._budget, cooling(hot, cold), share / 2, steps / 2)
        return annealer
