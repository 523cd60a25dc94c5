"""The two spaces that the search walks in: job orders on the vector decoders, and plans on the plain one."""

import math
from typing import NamedTuple

from hfs_opt.core.shop import Ints
from hfs_opt.core.timetable import Timetable
from hfs_opt.heuristics.decoding.arrays import ShopArrays
from hfs_opt.heuristics.decoding.chance import Dice
from hfs_opt.heuristics.decoding.lane_type import LANES
from hfs_opt.heuristics.decoding.plain import new_workspace
from hfs_opt.heuristics.decoding.plans import Plan, clone
from hfs_opt.heuristics.search.annealing import Effort, Walker
from hfs_opt.heuristics.search.neh import insert_last_job
from hfs_opt.heuristics.search.neighbours import new_neighbours
from hfs_opt.heuristics.search.order_steps import anneal_orders
from hfs_opt.heuristics.search.plan_moves import move_menu
from hfs_opt.heuristics.search.plan_steps import anneal_plans
from hfs_opt.heuristics.search.spaces import OrderSpace

_OPERATIONS_PER_VECTOR_CALL = 600_000
_OPERATIONS_PER_PLAIN_CALL = 10_000
_NEH_SHARE = 0.2


class Lead(NamedTuple):
    """The best order of a walk so far."""

    cost: float
    space: OrderSpace
    order: Ints


class OrderWalker(Walker):
    def __init__(self, space: OrderSpace, order: Ints, dice: Dice, tweaking: bool = False) -> None:
        super().__init__(space.exact)
        self.space, self._dice = space, dice
        self._order, self._tweaks = order.copy(), space.tweaks(tweaking)
        self._best_order, self._best_table = order.copy(), self._tweaks.table.copy()
        self._near = new_neighbours(space.lanes, len(order))
        self.lead = Lead(math.inf, space, order)
        """Other threads may read this at any time."""
        slowdown = 1 if space.lanes.identical else 6
        self.steps_per_call = _OPERATIONS_PER_VECTOR_CALL / (slowdown * (len(order) + 20) * space.shop.stage_count)

    def insert_all(self, effort: Effort) -> None:
        """NEH. In a shop too large to finish it in a share of the budget, the last jobs stay where they are.

        The order that it began with stays if that is the better one.
        """
        self.walk(1)
        stop = effort.used() + _NEH_SHARE
        for jobs in range(2, len(self._order) + 1):
            insert_last_job(self.space.lanes, self._tweaks, self._near, self._order[:jobs])
            if effort.used() >= min(1, stop):
                break
        self.tally["energy"] = math.inf
        self.walk(1)
        self._order[:], self.tally["energy"] = self._best_order, math.inf

    def walk(self, steps: float) -> float:
        whole, best = math.ceil(steps), (self._best_order, self._best_table)
        anneal_orders(self.space.lanes, self._tweaks, self._near, self._order, best, self.tally, self._dice, whole)
        if self.best_cost < self.lead.cost:
            self.lead = Lead(self.best_cost, self.space, self._best_order.copy())
        return whole

    def best_timetable(self) -> Timetable:
        return self.space.timetable(self._best_order, self._best_table)


class PlanWalker(Walker):
    def __init__(self, shop: ShopArrays, plan: Plan, dice: Dice) -> None:
        super().__init__(shop)
        self._plan, self._shop, self._dice = clone(plan), shop, dice
        self._trial, self._work = clone(plan), new_workspace(shop)
        self._best = self._work.board.operations.copy()
        self._menu = move_menu(shop, single_operations=plan.rules["fifo_from"][0] == len(shop.stages))
        self.steps_per_call = _OPERATIONS_PER_PLAIN_CALL / shop.shortest.size / (4 if len(shop.windows) else 1)

    def walk(self, steps: float) -> float:
        trials, plans = math.ceil(steps * LANES), (self._plan, self._trial)
        anneal_plans(self._shop, self._work, plans, self._best, self._menu, self.tally, self._dice, trials)
        return trials / LANES

    def best_timetable(self) -> Timetable:
        return Timetable(*(self._best[field].copy() for field in Timetable._fields))
