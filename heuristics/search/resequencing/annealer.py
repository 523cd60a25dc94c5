"""The shops that resequencing takes, and the way from a timetable to its walk and back."""

import math

import numpy as np

from hfs_opt.core.features import Feature, declare
from hfs_opt.core.shop import NO_DUE, NONE, Bools, Ints, Measure, Shop
from hfs_opt.core.timetable import Timetable
from hfs_opt.heuristics import tuning
from hfs_opt.heuristics.decoding.arrays import OperationRow, ShopArrays, share_calendars
from hfs_opt.heuristics.decoding.energy import typical_time
from hfs_opt.heuristics.lanes.arithmetic import lane_table
from hfs_opt.heuristics.random_numbers import Rng, python_rng
from hfs_opt.heuristics.records import records
from hfs_opt.heuristics.search.annealing import Annealer
from hfs_opt.heuristics.search.resequencing.deals import MENUS_FOR_PAIRS
from hfs_opt.heuristics.search.resequencing.hands import new_hand
from hfs_opt.heuristics.search.resequencing.paths import Cursor, Paths, Route, Visit, softness_of
from hfs_opt.heuristics.search.resequencing.sweeps import SequenceWalk, SweptStage, sweep_stages

RESEQUENCING = declare(
    "resequencing",
    {
        Feature.PARALLEL_MACHINES,
        Feature.UNRELATED_MACHINES,
        Feature.SETUPS,
        Feature.KEEP_ORDER,
        Feature.SKIPPED_STAGES,
        Feature.RELEASES,
        Feature.BREAKS,
        Feature.TRANSPORT,
        Feature.NOW,
        Feature.FROZEN,
        Feature.MAKESPAN,
        Feature.MAX_TARDINESS,
        Feature.TOTAL_TARDINESS,
        Feature.TOTAL_FLOW_TIME,
        Feature.SEVERAL_TERMS,
    },
)

_NOISE_ROWS = 128


def suits_resequencing(shop: Shop) -> bool:
    """Stages that share an order must be single machines, whose sequences then stay as they are."""
    shares_order = shop.keep_order | np.roll(shop.keep_order, -1)
    has_moves = shop.visits[:, ~shares_order].any() and (np.diff(shop.first_machine)[shares_order] == 1).all()
    return RESEQUENCING.covers(shop.features) and bool(shop.terms) and bool(has_moves) and _pauses_by_stage(shop)


def _pauses_by_stage(shop: Shop) -> bool:
    has_breaks = shop.calendars.machines["stop"] > 0
    return bool(share_calendars(shop.calendars, shop.first_machine[:-1])[shop.stage_of[has_breaks]].all())


def has_sum(shop: Shop) -> bool:
    return any(term.measure == Measure.TOTAL for term in shop.terms)


def stages_where_machines_matter(shop: Shop) -> Bools:
    """Those with setups or unrelated machines."""
    features = {Feature.SETUPS, Feature.UNRELATED_MACHINES}
    return np.array([bool(shop.features_at(stage) & features) for stage in range(shop.stage_count)])


class SequenceAnnealer(Annealer):
    def __init__(self, shop: Shop, arrays: ShopArrays, start: Timetable, rng: Rng) -> None:
        super().__init__(arrays)
        # The kernel minimises a time, whatever the terms' weights.
        self.scale = typical_time(arrays)
        self._softness = tuning.SOFTNESS_FOR_SUMS if has_sum(shop) else tuning.SOFTNESS
        self._arrays, self._hand = arrays, new_hand()
        self.paths = Paths(
            records(Visit, start.machine.T.shape, machine=start.machine.T),
            records(Cursor, shop.machine_count, kind=_machine_kinds(shop)),
            records(Route, shop.job_count),
            softness_of(self.scale),
        )
        menus = np.where(stages_where_machines_matter(shop), MENUS_FOR_PAIRS, 1)
        stages = records(SweptStage, shop.stage_count, operations=shop.visits.sum(axis=0), menus=menus)
        sequences = np.where(shop.visits, start.start, NO_DUE).argsort(axis=0).T.copy()
        noise = lane_table(_NOISE_ROWS, np.float32)
        noise[:] = python_rng(rng).gumbel(size=noise.shape)
        self._walk = SequenceWalk(
            stages, sequences, records(OperationRow, start.machine.shape, machine=NONE), noise, self.state, rng
        )
        self.steps_per_call = tuning.STEPS_PER_SWEEP * tuning.OPERATIONS_PER_SWEEPING_CALL / shop.visits.sum()

    def walk(self, steps: float) -> float:
        sweeps = math.ceil(steps / tuning.STEPS_PER_SWEEP)
        softness = softness_of(self._softness * math.sqrt(self.temperature) * self.scale)
        sweep_stages(self._arrays, self.paths._replace(softness=softness), self._hand, self._walk, sweeps)
        return sweeps * tuning.STEPS_PER_SWEEP

    def best_timetable(self) -> Timetable:
        return Timetable(*(self._walk.best[field].copy() for field in Timetable._fields))


def _machine_kinds(shop: Shop) -> Ints:
    kinds: dict[object, int] = {}
    setups = zip(shop.setup_table.tolist(), shop.changeover.tolist(), shop.anticipatory.tolist(), strict=True)
    traits = ((times.tobytes(), setup) for times, setup in zip(shop.times.T, setups, strict=True))
    return np.array([kinds.setdefault(each, len(kinds)) for each in traits])
