"""One thread of the search: rounds of annealing, each first over job orders and then over single operations."""

import itertools
import math

from hfs_opt.core.run import Run
from hfs_opt.core.shop import NONE
from hfs_opt.core.timetable import Timetable, lost_jobs
from hfs_opt.heuristics.decoding.arrays import ShopArrays
from hfs_opt.heuristics.decoding.chance import new_dice
from hfs_opt.heuristics.decoding.lane_shop import fits_lanes
from hfs_opt.heuristics.decoding.plain import timetable_for
from hfs_opt.heuristics.decoding.plans import Plan, plan_for_timetable
from hfs_opt.heuristics.search.annealing import Effort, anneal, holding_climb_rate
from hfs_opt.heuristics.search.lane_rounds import LaneRounds, Leads
from hfs_opt.heuristics.search.walkers import PlanWalker

# A short first round finds the easy optima, and soon has something good for an impatient user.
_FIRST_ROUND = 0.03

# The most steps that a phase of a round of length 1 takes, per pair of jobs or of operations.
_VECTOR_STEPS = 500
_PLAIN_ORDER_STEPS = 10
_OPERATION_STEPS = 3

_PLANS = holding_climb_rate(1.0, 0.05)


class Worker:
    def __init__(self, run: Run, shop: ShopArrays, start: Plan, number: int, leads: Leads) -> None:
        self._run, self._shop, self._start = run, shop, start
        self._effort, self._dice = Effort(run), new_dice(run.seed, number)
        self._lanes = LaneRounds(self._effort, shop, start, self._dice, number, leads) if fits_lanes(run.shop) else None
        self._operations = int(run.shop.visits.sum())

    def work(self) -> None:
        """Small shops get many rounds that grow slowly. In a large one, the second round takes all that is left."""
        share, length = _FIRST_ROUND, _FIRST_ROUND
        for turn in itertools.count():
            began = self._effort.used()
            if began >= 1:
                return
            self._round(turn, share, length)
            share_per_length, share = (self._effort.used() - began) / length, 1 - self._effort.used()
            length = math.sqrt(turn + 1)
            # Rather one long round than another that is cut short.
            if 2 * share_per_length * length > share:
                length *= 100

    def _round(self, turn: int, share: float, length: float) -> None:
        for_operations = self._share_for_operations()
        for_orders, pairs = share * (1 - for_operations), length * self._run.shop.job_count**2
        if self._lanes:
            walker = self._lanes.anneal(turn, for_orders, _VECTOR_STEPS * pairs)
        else:
            walker = PlanWalker(self._shop, self._start, self._dice)
            anneal(walker, self._effort, _PLANS, for_orders, _PLAIN_ORDER_STEPS * pairs)
        if for_operations and self._effort.used() < 1:
            found = walker.best_timetable() if walker.best_cost < math.inf else timetable_for(self._shop, self._start)
            # Every other round builds on the best that is known, which may be the user's start or CP-SAT's.
            found = (self._run.found.best or found) if turn % 2 else found
            self._anneal_operations(found, share * for_operations, _OPERATION_STEPS * length * self._operations**2)

    def _share_for_operations(self) -> float:
        """The plain decoder reaches every schedule, but is slow. That pays in small shops only."""
        operations = max(1, self._operations)
        if self._lanes:
            return min(0.5, 20 / operations) if operations < 200 else 0
        # With all jobs in one group, the delays for windows no longer settle.
        return 0 if self._run.shop.windows and self._run.shop.job_count > 20 else min(0.7, 100 / operations)

    def _anneal_operations(self, timetable: Timetable, share: float, steps: float) -> None:
        plan = plan_for_timetable(self._shop, timetable)
        plan.marks["held"] = ~lost_jobs(self._run.shop, timetable)
        if self._lanes:
            plan.choices["machine"] = NONE
        anneal(PlanWalker(self._shop, plan, self._dice), self._effort, _PLANS, share, steps)
