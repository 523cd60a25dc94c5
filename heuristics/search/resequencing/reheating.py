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
from hfs_opt.heuristics.search.resequencing.suitability import has_sum, job_orders_leave_out_much


class Reheating:
    def __init__(self, arrays: ShopArrays, budget: Budget, rng: Rng) -> None:
        self._shop, self._budget = budget.run.shop, budget
        self._annealer = SequenceAnnealer(self._shop, arrays, rng)
        self._longest = tuning.LONGEST_COOLING * tuning.STEPS_PER_SWEEP * self._shop.visits.sum()
        machines_matter = job_orders_leave_out_much(self._shop)
        self._heat = tuning.FIRST_HEAT_WHERE_MACHINES_MATTER if machines_matter else tuning.FIRST_HEAT
        is_plain_sum = has_sum(self._shop) and not machines_matter
        self.share = tuning.RESEQUENCING_SHARE_FOR_PLAIN_SUMS if is_plain_sum else tuning.RESEQUENCING_SHARE
        """Of a round."""

    def improve(self, best: Timetable, share: float, steps: float, joins_team: bool) -> Timetable:
        """Within a share of the budget or so many steps. With `joins_team`, it ends on the best that is known."""
        # All three are parts of this phase.
        left, planned, spent = 1.0, tuning.FIRST_COOLING, 0.0
        while left > spent / 2 and (began := self._budget.used()) < 1:
            if joins_team and left < 1 - tuning.COOLING_ALONE:
                best = self._budget.run.found.best or best
            taken = self._cool(best, planned * share, min(planned * steps, self._longest))
            spent = max((self._budget.used() - began) / share, taken / steps)
            lost_nothing = self._annealer.best_cost <= cost_of(self._shop, best)
            if lost_nothing:
                best = self._annealer.best_timetable()
            self._adjust_heat(lost_nothing, spent)
            left -= spent
            planned = min(planned * tuning.COOLING_GROWTH, left)
        return best

    def _cool(self, start: Timetable, share: float, steps: float) -> float:
        """Its best is from the colder half. Early on it is still close to the start, however much heat that undoes."""
        self._annealer.start_from(start)
        taken = 0.0
        for hot, cold in pairwise(np.geomspace(self._heat, self._heat / tuning.COOLING_RATIO, 3)):
            self._annealer.state["best_cost"] = math.inf
            taken += anneal(self._annealer, self._budget, cooling(hot, cold), share / 2, steps / 2)
        return taken

    def _adjust_heat(self, lost_nothing: bool, spent: float) -> None:
        """The less of the phase a cooling takes, the more of them may fail, and the further they can stray."""
        fall = tuning.HEAT_FALL ** (min(1, spent / tuning.FIRST_COOLING) ** 2)
        self._heat = np.clip(self._heat * (tuning.HEAT_RISE if lost_nothing else fall), *tuning.HEAT_RANGE)
