"""The shop in the small integers that the vector decoders take.

There, an operation is one 32-bit key: `end << job_bits | job`. Times that do not fit are divided by a common step.
The job orders found on that coarse shop are then timed on the exact one, so rounding can cost quality, never truth.
"""

from typing import Any, NamedTuple

import numpy as np

from hfs_opt.core.features import OBJECTIVES, SHOP_RULES, Feature, declare
from hfs_opt.core.shop import NO_DUE, Measure, Shop
from hfs_opt.heuristics.decoding.arrays import MachineRow, ShopArrays, StageRow, TermRow
from hfs_opt.heuristics.decoding.energy import typical_time
from hfs_opt.heuristics.decoding.overrides import LOW_BITS
from hfs_opt.heuristics.lanes.lookup import lookup_table
from hfs_opt.heuristics.records import Records, extended

# Batches and windows make each lane take its own path, which vectors cannot do.
GENERAL = declare(
    "decoder: stage by stage",
    SHOP_RULES - {Feature.BATCHES, Feature.SOFT_WINDOWS, Feature.HARD_WINDOWS} | OBJECTIVES - {Feature.LOST_JOBS},
)
IDENTICAL = declare("decoder: identical machines", {Feature.PARALLEL_MACHINES, Feature.KEEP_ORDER, Feature.MAKESPAN})


class LaneStage(StageRow):
    equal_times: bool
    has_setups: bool
    machines_differ: bool
    may_jump: bool


class LaneMachine(MachineRow):
    stage: int


class LaneTerm(TermRow):
    has_dates: bool
    weights_vary: bool
    weight: float
    """The largest."""


class LaneShop(NamedTuple):
    job_bits: int
    identical: bool
    """Whether the faster decoder for identical machines and makespan applies."""
    has_releases: bool
    stages: Records[LaneStage]
    machines: Records[LaneMachine]
    lookups: Any
    """Rows by job: each machine's times, each machine's first setups, and last the families."""
    setup_tables: Any
    """[table, family before × families + family after]"""
    families: int
    terms: Records[LaneTerm]
    dates: Any
    """Rows by job: each term's due dates, and last the releases."""
    weights: Any
    """[term, job]"""
    typical_time: float
    """A typical processing time."""


def is_identical(shop: Shop) -> bool:
    """Identical machines and makespan, with every job at every stage from time 0."""
    # First come, first served keeps the order only after a single machine; in the mirror image, only before one.
    parallel = np.diff(shop.first_machine) > 1
    keeps_order = not (shop.keep_order[1:] & (parallel[:-1] | parallel[1:])).any()
    return bool(keeps_order and shop.terms and IDENTICAL.covers(shop.features))


def job_bits(job_count: int) -> int:
    return max(1, (job_count - 1).bit_length())


def _latest(shop: Shop) -> int:
    """The latest time that a key can hold."""
    return (1 << (31 - job_bits(shop.job_count))) - 1


def coarse_step(shop: Shop, typical_makespan: int) -> int:
    """The least number of ticks to a step that makes all times fit."""
    latest = _latest(shop)
    longest = max(array.max(initial=0) for array in (shop.times, shop.first_setup, shop.changeover, shop.setup_tables))
    if is_identical(shop):
        # No stage ends later than the one before by more than its mean load and its longest job. Rounding up adds
        # at most a step to each time. So here no key can overflow; the general decoder caps its keys instead.
        counts = np.diff(shop.first_machine)
        span = sum((shop.shortest.sum(axis=0) // counts + 1 + shop.shortest.max(axis=0)).tolist())
        latest = max(1, latest - int((shop.job_count // counts + 3).sum()))
    else:
        span = min(shop.horizon, 3 * typical_makespan)
    return max(1, -(-span // latest), -(-int(longest) // LOW_BITS))


def coarsen(shop: ShopArrays, step: int) -> ShopArrays:
    """Durations are rounded up and due dates down, so a job that is on time here is on time in fact."""

    def up(ticks: Any) -> Any:
        return -(-ticks // step)

    jobs, machines, job_terms = shop.jobs.copy(), shop.machines.copy(), shop.job_terms.copy()
    jobs["release"], machines["changeover"] = up(jobs["release"]), up(machines["changeover"])
    job_terms["due"] = np.where(job_terms["due"] == NO_DUE, NO_DUE, job_terms["due"] // step)
    job_terms["weight"][np.isin(shop.terms["measure"], (Measure.LARGEST, Measure.TOTAL))] *= step
    tables = {name: up(getattr(shop, name)) for name in ("times", "shortest", "first_setup", "setup_tables")}
    return shop._replace(jobs=jobs, machines=machines, job_terms=job_terms, **tables)


def lane_shop(shop: Shop, coarse: ShopArrays) -> LaneShop:
    family, families = coarse.jobs["family"], coarse.first_setup.shape[1]
    due, weights = coarse.job_terms["due"], coarse.job_terms["weight"]
    stage_of = np.repeat(np.arange(shop.stage_count), np.diff(shop.first_machine))
    return LaneShop(
        job_bits=job_bits(shop.job_count),
        identical=is_identical(shop),
        has_releases=bool(shop.release.any()),
        stages=_stages(shop, coarse.stages),
        machines=extended(LaneMachine, coarse.machines, stage=stage_of),
        lookups=lookup_table(np.vstack([coarse.times.T, coarse.first_setup[:, family], family])),
        setup_tables=coarse.setup_tables.reshape(-1, families * families).astype(np.int32),
        families=families,
        terms=extended(
            LaneTerm,
            coarse.terms,
            has_dates=due.any(axis=1),
            weights_vary=weights.min(axis=1) < weights.max(axis=1),
            weight=weights.max(axis=1),
        ),
        dates=np.vstack([due, coarse.jobs["release"]]).clip(max=_latest(shop)).astype(np.int32, order="C"),
        weights=weights.astype(np.float32, order="C"),
        typical_time=typical_time(coarse),
    )


def _stages(shop: Shop, stages: Records[StageRow]) -> Records[LaneStage]:
    equal_times = np.array([shop.has_equal_times(stage) for stage in range(shop.stage_count)])
    has_setups = np.logical_or.reduceat(shop.has_setup, shop.first_machine[:-1])
    return extended(
        LaneStage,
        stages,
        equal_times=equal_times,
        has_setups=has_setups,
        machines_differ=(has_setups | ~equal_times) & (np.diff(shop.first_machine) > 1),
        may_jump=(np.arange(shop.stage_count) > 0) & ~shop.keep_order,
    )
