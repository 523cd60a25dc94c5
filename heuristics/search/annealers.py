"""The two spaces that the search walks in: job orders on the vector decoders, and encodings on the plain one."""

import math
from typing import NamedTuple

from hfs_opt.core.shop import Ints
from hfs_opt.core.timetable import Timetable
from hfs_opt.heuristics import tuning
from hfs_opt.heuristics.decoding.arrays import ShopArrays
from hfs_opt.heuristics.decoding.encoding import Encoding, clone
from hfs_opt.heuristics.decoding.plain import new_workspace
from hfs_opt.heuristics.lanes.numba_type import LANES
from hfs_opt.heuristics.random_numbers import Rng
from hfs_opt.heuristics.search.annealing import Annealer, Budget
from hfs_opt.heuristics.search.encoding_moves import move_menu
from hfs_opt.heuristics.search.encoding_steps import anneal_encodings
from hfs_opt.heuristics.search.neh import insert_last_job
from hfs_opt.heuristics.search.neighbours import new_neighbours
from hfs_opt.heuristics.search.order_steps import anneal_orders
from hfs_opt.heuristics.search.spaces import OrderSpace


class Elite(NamedTuple):
    """The best order of a walk so far."""

    cost: float
    space: OrderSpace
    order: Ints


class OrderAnnealer(Annealer):
    def __init__(self, space: OrderSpace, order: Ints, rng: Rng, overriding: bool = False) -> None:
        super().__init__(space.exact)
        self.space, self._rng = space, rng
        self._order, self._overrides = order.copy(), space.overrides(overriding)
        self._best_order, self._best_table = order.copy(), self._overrides.table.copy()
        self._near = new_neighbours(space.lanes, len(order))
        self.elite = Elite(math.inf, space, order)
        """Other threads may read this at any time."""
        slowdown = 1 if space.lanes.identical else 6
        self.steps_per_call = tuning.OPERATIONS_PER_VECTOR_CALL / (
            slowdown * (len(order) + 20) * space.shop.stage_count
        )

    def insert_all(self, budget: Budget) -> None:
        """NEH. In a shop too large to finish it in a share of the budget, the last jobs stay where they are.

        The order that it began with stays if that is the better one.
        """
        self.walk(1)
        stop = budget.used() + tuning.NEH_SHARE
        for jobs in range(2, len(self._order) + 1):
            insert_last_job(self.space.lanes, self._overrides, self._near, self._order[:jobs])
            if budget.used() >= min(1, stop):
                break
        self.state["energy"] = math.inf
        self.walk(1)
        self._order[:], self.state["energy"] = self._best_order, math.inf

    def walk(self, steps: float) -> float:
        whole, best = math.ceil(steps), (self._best_order, self._best_table)
        anneal_orders(self.space.lanes, self._overrides, self._near, self._order, best, self.state, self._rng, whole)
        if self.best_cost < self.elite.cost:
            self.elite = Elite(self.best_cost, self.space, self._best_order.copy())
        return whole

    def best_timetable(self) -> Timetable:
        return self.space.timetable(self._best_order, self._best_table)


class EncodingAnnealer(Annealer):
    def __init__(self, shop: ShopArrays, encoding: Encoding, rng: Rng) -> None:
        super().__init__(shop)
        self._encoding, self._shop, self._rng = clone(encoding), shop, rng
        self._trial, self._work = clone(encoding), new_workspace(shop)
        self._best = self._work.schedule.operations.copy()
        self._menu = move_menu(shop, single_operations=encoding.rules["fifo_from"][0] == len(shop.stages))
        self.steps_per_call = tuning.OPERATIONS_PER_PLAIN_CALL / shop.shortest.size / (4 if len(shop.windows) else 1)

    def walk(self, steps: float) -> float:
        trials, encodings = math.ceil(steps * LANES), (self._encoding, self._trial)
        anneal_encodings(self._shop, self._work, encodings, self._best, self._menu, self.state, self._rng, trials)
        return trials / LANES

    def best_timetable(self) -> Timetable:
        return Timetable(*(self._best[field].copy() for field in Timetable._fields))
