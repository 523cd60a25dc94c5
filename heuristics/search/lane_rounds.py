"""A worker's rounds on the vector decoders: NEH, annealing over job orders, then annealing with tweaks."""

from hfs_opt.heuristics.decoding.arrays import ShopArrays
from hfs_opt.heuristics.decoding.chance import Dice
from hfs_opt.heuristics.decoding.lane_shop import is_identical
from hfs_opt.heuristics.decoding.plain import timetable_for
from hfs_opt.heuristics.decoding.plans import Plan
from hfs_opt.heuristics.search.annealing import Effort, Walker, anneal, cooling, holding_climb_rate
from hfs_opt.heuristics.search.spaces import OrderSpace
from hfs_opt.heuristics.search.walkers import Lead, OrderWalker

Leads = dict[int, OrderWalker]
"""Each worker's latest walk over job orders."""

_MAKESPAN_ORDERS = cooling(0.12, 0.028)
_MAKESPAN_TWEAKS = cooling(0.042, 0.005)
_OTHER_ORDERS = holding_climb_rate(0.25, 0.05)
_TWEAKS_SHARE = 0.5


class LaneRounds:
    def __init__(self, effort: Effort, shop: ShopArrays, start: Plan, dice: Dice, number: int, leads: Leads) -> None:
        self._effort, self._start, self._dice, self._number, self._leads = effort, start, dice, number, leads
        self._identical = is_identical(effort.run.shop)
        self._makespan = int(timetable_for(shop, start).end.max())
        self._spaces: dict[bool, OrderSpace] = {}

    def anneal(self, turn: int, share: float, steps: float) -> Walker:
        orders = self._leads[self._number] = self._begin(turn)
        stages = orders.space.lanes.stages
        for_tweaks = _TWEAKS_SHARE * bool((stages["may_jump"] | stages["machines_differ"]).any())
        thermostat = _MAKESPAN_ORDERS if self._identical else _OTHER_ORDERS
        anneal(orders, self._effort, thermostat, share * (1 - for_tweaks), steps)
        if not for_tweaks:
            return orders
        # The shop or its mirror image often suits the decoder much better, so all workers refine the best order.
        lead: Lead = min((walker.lead for walker in list(self._leads.values())), key=lambda lead: lead.cost)
        tweaks = OrderWalker(lead.space, lead.order, self._dice, tweaking=True)
        warm = max(orders.temperature, 1e-6)
        thermostat = _MAKESPAN_TWEAKS if self._identical else cooling(1.2 * warm, 0.15 * warm)
        anneal(tweaks, self._effort, thermostat, share * for_tweaks, steps)
        return tweaks

    def _begin(self, turn: int) -> OrderWalker:
        """The second round goes on from the short first one. Later ones start afresh, by turns on the mirror image."""
        if turn == 1:
            _, space, order = self._leads[self._number].lead
            return OrderWalker(space, order, self._dice)
        mirrored = self._identical and (self._number + max(0, turn - 1)) % 2 == 1
        if mirrored not in self._spaces:
            self._spaces[mirrored] = OrderSpace(self._effort.run.shop, self._makespan, mirrored)
        walker = OrderWalker(self._spaces[mirrored], self._start.sequences[0], self._dice)
        walker.insert_all(self._effort)
        return walker
