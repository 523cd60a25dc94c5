"""One thread of the search: rounds of annealing, each first over job orders and then over single operations."""

import itertools
import math

from hfs_opt.core.run import Run
from hfs_opt.core.shop import NONE
from hfs_opt.core.timetable import Timetable, lost_jobs
from hfs_opt.heuristics import tuning
from hfs_opt.heuristics.decoding.arrays import ShopArrays
from hfs_opt.heuristics.decoding.encoding import Encoding, encoding_for_timetable
from hfs_opt.heuristics.decoding.lane_shop import GENERAL
from hfs_opt.heuristics.decoding.plain import timetable_for
from hfs_opt.heuristics.random_numbers import new_rng
from hfs_opt.heuristics.search.annealers import EncodingAnnealer
from hfs_opt.heuristics.search.annealing import Budget, anneal, holding_climb_rate
from hfs_opt.heuristics.search.lane_rounds import Elites, LaneRounds

_ENCODINGS = holding_climb_rate(*tuning.PLAIN_CLIMB_RATES)


class Worker:
    def __init__(self, run: Run, shop: ShopArrays, start: Encoding, number: int, elites: Elites) -> None:
        self._run, self._shop, self._start = run, shop, start
        self._budget, self._rng = Budget(run), new_rng(run.seed, number)
        self._lanes = (
            LaneRounds(self._budget, shop, start, self._rng, number, elites)
            if GENERAL.covers(run.shop.features)
            else None
        )
        self._operations = int(run.shop.visits.sum())

    def work(self) -> None:
        """Small shops get many rounds that grow slowly. In a large one, the second round takes all that is left."""
        share, length = tuning.FIRST_ROUND, tuning.FIRST_ROUND
        for turn in itertools.count():
            began = self._budget.used()
            if began >= 1:
                return
            self._round(turn, share, length)
            share_per_length, share = (self._budget.used() - began) / length, 1 - self._budget.used()
            length = math.sqrt(turn + 1)
            # Rather one long round than another that is cut short.
            if 2 * share_per_length * length > share:
                length *= 100

    def _round(self, turn: int, share: float, length: float) -> None:
        for_operations = self._share_for_operations()
        for_orders, pairs = share * (1 - for_operations), length * self._run.shop.job_count**2
        if self._lanes:
            annealer = self._lanes.anneal(turn, for_orders, tuning.VECTOR_STEPS * pairs)
        else:
            annealer = EncodingAnnealer(self._shop, self._start, self._rng)
            anneal(annealer, self._budget, _ENCODINGS, for_orders, tuning.PLAIN_ORDER_STEPS * pairs)
        if for_operations and self._budget.used() < 1:
            found = (
                annealer.best_timetable() if annealer.best_cost < math.inf else timetable_for(self._shop, self._start)
            )
            # Every other round builds on the best that is known, which may be the user's start or CP-SAT's.
            found = (self._run.found.best or found) if turn % 2 else found
            self._anneal_operations(
                found, share * for_operations, tuning.OPERATION_STEPS * length * self._operations**2
            )

    def _share_for_operations(self) -> float:
        """The plain decoder reaches every schedule, but is slow. That pays in small shops only."""
        operations = max(1, self._operations)
        if self._lanes:
            return min(0.5, 20 / operations) if operations < 200 else 0
        # With all jobs in one group, the delays for windows and buffers no longer settle.
        is_grouped = self._run.shop.windows or self._shop.has_buffers
        return 0 if is_grouped and self._run.shop.job_count > 20 else min(0.7, 100 / operations)

    def _anneal_operations(self, timetable: Timetable, share: float, steps: float) -> None:
        encoding = encoding_for_timetable(self._shop, timetable)
        encoding.marks["held"] = ~lost_jobs(self._run.shop, timetable)
        if self._lanes:
            encoding.choices["machine"] = NONE
        anneal(EncodingAnnealer(self._shop, encoding, self._rng), self._budget, _ENCODINGS, share, steps)
