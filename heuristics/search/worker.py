"""One thread of the search: rounds of annealing, first over job orders and then over single operations."""

import itertools
import math

from hfs_opt.core.run import Run
from hfs_opt.core.shop import NONE
from hfs_opt.core.timetable import Timetable, lost_jobs
from hfs_opt.heuristics.decoding.arrays import ShopArrays
from hfs_opt.heuristics.decoding.chance import new_dice
from hfs_opt.heuristics.search.annealing import Effort, Walker, anneal, cooling, holding_climb_rate
from hfs_opt.heuristics.search.lane_shop import fits_lanes, is_identical
from hfs_opt.heuristics.search.plain import timetable_for
from hfs_opt.heuristics.search.plans import Plan, plan_for_timetable
from hfs_opt.heuristics.search.walkers import OrderSpace, OrderWalker, PlanWalker

K = dict(oh=0.25, oc=0.03, ph=2.0, pc=0.1, ih=0.12, ic=0.015, share=None, osteps=300, psteps=3, free=1)


class Worker:
    def __init__(self, run: Run, shop: ShopArrays, start: Plan, number: int) -> None:
        self._run, self._shop, self._start, self._number = run, shop, start, number
        self._effort, self._dice = Effort(run), new_dice(run.seed, number)
        self._spaces: dict[bool, OrderSpace] = {}
        self._identical = is_identical(run.shop)

    def work(self) -> None:
        operations = int(self._run.shop.visits.sum())
        late_share = K["share"] if K["share"] is not None else self._share_for_operations(operations)
        for turn in itertools.count():
            left = 1 - self._effort.used()
            if left <= 0:
                return
            # A short first round finds the easy optima, and soon gives an impatient user something good.
            left, length = (0.03, 0.03) if turn == 0 else (left, math.sqrt(turn))
            walker = self._order_walker(turn)
            thermostat = cooling(K["ih"], K["ic"]) if self._identical else holding_climb_rate(K["oh"], K["oc"])
            steps = K["osteps"] * self._run.shop.job_count**2
            if isinstance(walker, PlanWalker):
                thermostat, steps = holding_climb_rate(K["ph"], K["pc"]), steps / 30
            anneal(walker, self._effort, thermostat, left * (1 - late_share), length * steps)
            best = walker.best_timetable() if walker.best_cost < math.inf else self._run.found.best
            if late_share and best is not None and self._effort.used() < 1:
                self._anneal_operations(best, left * late_share, length * K["psteps"] * operations**2)

    def _share_for_operations(self, operations: int) -> float:
        if self._run.shop.windows and self._run.shop.job_count > 20:
            return 0
        return min(0.7, (40 if self._identical else 100) / max(1, operations))

    def _order_walker(self, turn: int) -> Walker:
        if not fits_lanes(self._run.shop):
            return PlanWalker(self._shop, self._start, self._dice)
        mirrored = self._identical and (self._number + turn // 2) % 2 == 1
        if mirrored not in self._spaces:
            makespan = int(timetable_for(self._shop, self._start).end.max())
            self._spaces[mirrored] = OrderSpace(self._run.shop, makespan, mirrored)
        if turn == 1:
            walker = OrderWalker(self._spaces[mirrored], self._last.best_order, self._dice)
        else:
            walker = OrderWalker(self._spaces[mirrored], self._start.sequences[0], self._dice)
            walker.insert_all(self._effort)
        self._last = walker
        return walker

    def _anneal_operations(self, timetable: Timetable, share: float, steps: float) -> None:
        plan = plan_for_timetable(self._shop, timetable)
        plan.marks["held"] = ~lost_jobs(self._run.shop, timetable)
        if K["free"] and fits_lanes(self._run.shop):
            plan.choices["machine"] = NONE
        walker = PlanWalker(self._shop, plan, self._dice)
        anneal(walker, self._effort, holding_climb_rate(K["ph"], K["pc"]), share, steps)
