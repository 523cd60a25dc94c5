"""Departures from first come, first served that the vector decoders can make, one table entry per operation.

With JUMPS set, a job goes ahead of the one before it in the stage's queue; job by job, it means at the first stage
that the job is not held back for soft windows. The lower bits hold 1 + the machine that the job must take, or 0.
Only the decoders for named machines read them.
"""

from typing import Any, NamedTuple

from hfs_opt.core.shop import NONE
from hfs_opt.heuristics.compiling import inlined
from hfs_opt.heuristics.lanes.arithmetic import Lanes, load, spread, where
from hfs_opt.heuristics.lanes.lookup import lookup

JUMPS = 1 << 15
LOW_BITS = JUMPS - 1
# The rows of `Overrides.trials`.
STAGE, JOB, ENTRY = range(3)


class Overrides(NamedTuple):
    enabled: bool
    table: Any
    """[stage, job], for all lanes."""
    trials: Any
    """The one entry in which each lane differs from the table; its STAGE is NONE if there is none."""


@inlined
def override_of(overrides: Overrides, stage: int, job: Lanes) -> Lanes:
    entry = lookup(overrides.table, stage, job)
    if not overrides.enabled:
        return entry
    on_trial = (load(overrides.trials, STAGE) == stage) & (load(overrides.trials, JOB) == job)
    return where(on_trial, load(overrides.trials, ENTRY), entry)


@inlined
def pins_of(overrides: Overrides, stage: int, job: Lanes) -> Lanes:
    """The machine that each lane's job must take, or NONE."""
    return (override_of(overrides, stage, job) & LOW_BITS) - 1 if overrides.enabled else spread(NONE)
