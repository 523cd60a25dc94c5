"""The two spaces that the search walks in: job orders on the vector decoders, and plans on the plain one."""

import math
from dataclasses import replace

import numpy as np

from hfs_opt.core.shop import Ints, Shop
from hfs_opt.core.timetable import Timetable
from hfs_opt.heuristics.decoding.arrays import ShopArrays, shop_arrays
from hfs_opt.heuristics.decoding.chance import Dice
from hfs_opt.heuristics.search.annealing import Effort, Walker
from hfs_opt.heuristics.search.lane_shop import coarse_step, coarsen, lane_shop
from hfs_opt.heuristics.search.lanes import LANES
from hfs_opt.heuristics.search.order_steps import anneal_orders, insert_jobs, new_lane_work
from hfs_opt.heuristics.search.plain import new_workspace, timetable_for
from hfs_opt.heuristics.search.plan_moves import move_menu
from hfs_opt.heuristics.search.plan_steps import anneal_plans
from hfs_opt.heuristics.search.plans import Plan, clone, plan_for_order

_OPERATIONS_PER_VECTOR_CALL = 600_000
_OPERATIONS_PER_PLAIN_CALL = 10_000
_NEH_DEPTH = 256
_NEH_SHARE = 0.2
P = np.array([0, 1, 8, 1, 24, 50, 10, 50, 0], float)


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
    """The job orders of a shop or of its mirror image, and the way back from one to an exact timetable."""

    def __init__(self, shop: Shop, typical_makespan: int, mirrored: bool = False) -> None:
        self.mirrored = mirrored
        self.shop = mirror_image(shop) if mirrored else shop
        self.exact, self.step = shop_arrays(self.shop), coarse_step(self.shop, typical_makespan)
        self.coarse = self.exact if self.step == 1 else coarsen(self.exact, self.step)
        self.lanes = lane_shop(self.shop, self.coarse)

    def plan(self, order: Ints) -> Plan:
        plan = plan_for_order(self.exact, order)
        plan.rules["ties_by_job"] = self.lanes.identical
        if self.step > 1:
            plan.choices["machine"] = timetable_for(self.coarse, plan).machine
            plan.rules["fifo_from"] = self.shop.stage_count
        return plan

    def timetable(self, order: Ints) -> Timetable:
        timetable = timetable_for(self.exact, self.plan(order))
        if not self.mirrored:
            return timetable
        machine, start, end = (array[:, ::-1] for array in timetable)
        backwards = Timetable(self.shop.machine_count - 1 - machine, end.max() - end, end.max() - start)
        return backwards


class OrderWalker(Walker):
    def __init__(self, space: OrderSpace, order: Ints, dice: Dice) -> None:
        super().__init__(space.exact)
        self.space, self._dice = space, dice
        self.order, self.best_order = order.copy(), order.copy()
        self._work = new_lane_work(len(order), space.shop.machine_count)
        slowdown = 1 if space.lanes.identical else 6
        self.steps_per_call = _OPERATIONS_PER_VECTOR_CALL / (slowdown * (len(order) + 20) * space.shop.stage_count)

    def insert_all(self, effort: Effort) -> None:
        """NEH. In a shop too large to finish it in a share of the budget, the last jobs stay where they are."""
        jobs, stop = len(self.order), effort.used() + _NEH_SHARE
        per_call = math.ceil(self.steps_per_call * LANES / _NEH_DEPTH)
        for first in range(1, jobs, per_call):
            insert_jobs(self.space.lanes, self._work, self.order, first, min(first + per_call, jobs), _NEH_DEPTH, P)
            if effort.used() >= min(1, stop):
                break
        self.best_order[:] = self.order

    def walk(self, steps: float) -> float:
        whole = math.ceil(steps)
        anneal_orders(self.space.lanes, self._work, self.order, self.best_order, self.tally, self._dice, whole, P)
        return whole

    def best_timetable(self) -> Timetable:
        return self.space.timetable(self.best_order)


class PlanWalker(Walker):
    def __init__(self, shop: ShopArrays, plan: Plan, dice: Dice) -> None:
        super().__init__(shop)
        self.plan, self._shop, self._dice = clone(plan), shop, dice
        self._trial, self._work = clone(plan), new_workspace(shop)
        self._best = self._work.board.operations.copy()
        self._menu = move_menu(shop, single_operations=plan.rules["fifo_from"][0] == len(shop.stages))
        self.steps_per_call = _OPERATIONS_PER_PLAIN_CALL / shop.shortest.size / (4 if len(shop.windows) else 1)

    def walk(self, steps: float) -> float:
        trials, plans = math.ceil(steps * LANES), (self.plan, self._trial)
        anneal_plans(self._shop, self._work, plans, self._best, self._menu, self.tally, self._dice, trials)
        return trials / LANES

    def best_timetable(self) -> Timetable:
        return Timetable(*(self._best[field].copy() for field in Timetable._fields))
