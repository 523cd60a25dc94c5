"""A worker's rounds on the vector decoders: NEH, annealing over job orders, then annealing with overrides."""

from hfs_opt.heuristics import tuning
from hfs_opt.heuristics.decoding.arrays import ShopArrays
from hfs_opt.heuristics.decoding.encoding import Encoding
from hfs_opt.heuristics.decoding.lane_shop import is_identical
from hfs_opt.heuristics.decoding.plain import timetable_for
from hfs_opt.heuristics.random_numbers import Rng
from hfs_opt.heuristics.search.annealers import Elite, OrderAnnealer
from hfs_opt.heuristics.search.annealing import Annealer, Budget, anneal, cooling, holding_climb_rate
from hfs_opt.heuristics.search.spaces import OrderSpace

Elites = dict[int, OrderAnnealer]
"""Each worker's latest walk over job orders."""

_MAKESPAN_ORDERS = cooling(*tuning.MAKESPAN_ORDER_TEMPERATURES)
_MAKESPAN_OVERRIDES = cooling(*tuning.MAKESPAN_OVERRIDE_TEMPERATURES)
_OTHER_ORDERS = holding_climb_rate(*tuning.ORDER_CLIMB_RATES)


class LaneRounds:
    def __init__(
        self, budget: Budget, shop: ShopArrays, start: Encoding, rng: Rng, number: int, elites: Elites
    ) -> None:
        self._budget, self._start, self._rng, self._number, self._elites = budget, start, rng, number, elites
        self._identical = is_identical(budget.run.shop)
        self._makespan = int(timetable_for(shop, start).end.max())
        self._spaces: dict[bool, OrderSpace] = {}

    def anneal(self, turn: int, share: float, steps: float) -> Annealer:
        orders = self._elites[self._number] = self._begin(turn)
        stages = orders.space.lanes.stages
        for_overrides = tuning.OVERRIDES_SHARE * bool((stages["may_jump"] | stages["machines_differ"]).any())
        thermostat = _MAKESPAN_ORDERS if self._identical else _OTHER_ORDERS
        anneal(orders, self._budget, thermostat, share * (1 - for_overrides), steps)
        if not for_overrides:
            return orders
        # The shop or its mirror image often suits the decoder much better, so all workers refine the best order.
        elite: Elite = min((annealer.elite for annealer in list(self._elites.values())), key=lambda elite: elite.cost)
        overrides = OrderAnnealer(elite.space, elite.order, self._rng, overriding=True)
        warm = max(orders.temperature, 1e-6)
        thermostat = (
            _MAKESPAN_OVERRIDES
            if self._identical
            else cooling(*(warm * factor for factor in tuning.OVERRIDE_TEMPERATURE_FACTORS))
        )
        anneal(overrides, self._budget, thermostat, share * for_overrides, steps)
        return overrides

    def _begin(self, turn: int) -> OrderAnnealer:
        """The second round goes on from the short first one. Later ones start afresh, by turns on the mirror image."""
        if turn == 1:
            _, space, order = self._elites[self._number].elite
            return OrderAnnealer(space, order, self._rng)
        mirrored = self._identical and (self._number + max(0, turn - 1)) % 2 == 1
        if mirrored not in self._spaces:
            self._spaces[mirrored] = OrderSpace(self._budget.run.shop, self._makespan, mirrored)
        annealer = OrderAnnealer(self._spaces[mirrored], self._start.sequences[0], self._rng)
        annealer.insert_all(self._budget)
        return annealer
