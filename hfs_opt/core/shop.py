"""The instance as methods see it: indices for names, and integer ticks for times."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from hfs_opt.core.calendars import Calendars
from hfs_opt.core.description import Description, TermName
from hfs_opt.core.features import OBJECTIVES, Feature, Features

Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Floats = NDArray[np.float64]

NONE = -1
"""No job, machine, family, stage or table."""
NO_DUE = 2**60


class Measure(IntEnum):
    """What a term does with its jobs' overruns, max(0, end − due)."""

    LARGEST = 0
    TOTAL = 1
    COUNT = 2
    LOST = 3
    """Counts the jobs that break a soft window instead."""


class CostTerm(NamedTuple):
    """A term of the objective in whole cost units. The makespan is an overrun of 0, a flow time one of the release."""

    name: TermName
    measure: Measure
    stage: int
    """Where a job's end is measured; NONE for its last stage."""
    jobs: Ints
    """The jobs that can add to the term. Never empty."""
    due: Ints
    weights: tuple[int, ...]
    """Cost per tick or per count, for each of `jobs`; all equal for LARGEST. These may exceed 64 bits."""


class TickWindow(NamedTuple):
    from_stage: int
    to_stage: int
    limit: int
    until_end: bool
    hard: bool
    jobs: Ints
    """The jobs whose operations at both stages are open."""


class Deadline(NamedTuple):
    """What is left of a window that a frozen operation has opened: an open one must start or end by `time`."""

    job: int
    stage: int
    time: int
    until_end: bool
    hard: bool
    window: int


class Waiting(NamedTuple):
    """A job that may need a place in the buffer after a stage at which it is frozen."""

    job: int
    stage: int
    machine: int
    enters: int
    """When it must leave the machine. NONE if it may stay until the setup of the first open operation there."""
    departs: int
    """NONE if its next operation is open. Places that only facts fill are never counted as too many."""


class _HasShop(Protocol):
    @property
    def _shop(self) -> Shop: ...


@dataclass(frozen=True, eq=False, repr=False)
class Shop:
    """Read-only arrays. Machines are numbered through all stages.

    Methods place only the open operations. A frozen one looks like a skipped stage, and what it means for the others
    is in `release`, `free_from`, `first_setup`, `deadlines`, `waiting` and `sunk_cost`.
    """

    instance: Description
    scale: int
    """Ticks in one unit of the user's time."""
    horizon: int
    """If there is a schedule, an optimal one ends by then."""
    now: int

    # By stage.
    first_machine: Ints
    """Has one more entry, so that a stage's machines end where the next one's begin."""
    keep_order: Bools
    transport: Ints
    buffer: Ints
    """The places after the stage; NONE where they cannot run out."""

    # By job.
    release: Ints
    """When it arrives at its first open operation. A job that has none ends then."""
    due: Ints
    family: Ints
    times: Ints
    """[job, machine]; 0 where the job cannot use the machine."""
    shortest: Ints
    """[job, stage]: the time on the fastest machine; 0 where the job skips the stage."""
    frozen: Bools
    frozen_start: Ints
    frozen_end: Ints
    """All three by [job, stage]."""

    # By machine.
    free_from: Ints
    """No setup or operation begins before: now, or the end of its frozen work."""
    calendars: Calendars
    calendars_end: int
    """The calendars are exact up to here, which is not before the horizon."""
    capacity: Ints
    one_family: Bools
    """Whether a batch holds a single family."""
    has_setup: Bools
    anticipatory: Bools
    first_setup: Ints
    """[machine, family]: before its first open operation."""
    changeover: Ints
    """What any change of family costs on a machine without a table."""
    setup_table: Ints
    """The machine's index into `setup_tables`, or NONE."""
    setup_tables: Ints
    """[table, family before, family after]"""

    windows: tuple[TickWindow, ...]
    deadlines: tuple[Deadline, ...]
    waiting: tuple[Waiting, ...]
    terms: tuple[CostTerm, ...]
    """Without the terms that are always 0."""
    cost_unit: Fraction
    """The user's objective is the integer cost times this, plus `sunk_cost`."""
    sunk_cost: Fraction

    @staticmethod
    def of(instance: _HasShop) -> Shop:
        return instance._shop

    @property
    def job_count(self) -> int:
        return len(self.release)

    @property
    def stage_count(self) -> int:
        return len(self.keep_order)

    @property
    def machine_count(self) -> int:
        return len(self.capacity)

    @cached_property
    def visits(self) -> Bools:
        """[job, stage]"""
        return self.shortest > 0

    @cached_property
    def goes_on(self) -> Bools:
        """[job, stage]: whether the job visits the stage and a later one."""
        goes_on: Bools = self.visits & (self.visits[:, ::-1].cumsum(axis=1)[:, ::-1] > 1)
        return goes_on

    @cached_property
    def lag(self) -> Ints:
        """[job, stage]: the transport time that follows the operation."""
        return self.goes_on * self.transport

    @cached_property
    def in_start_order(self) -> Bools:
        """By stage: it or the next one keeps the order."""
        return self.keep_order | np.roll(self.keep_order, -1)

    @cached_property
    def stage_has_setups(self) -> Bools:
        has_setups: Bools = np.logical_or.reduceat(self.has_setup, self.first_machine[:-1])
        return has_setups

    @cached_property
    def stage_of(self) -> Ints:
        """By machine."""
        return np.repeat(np.arange(self.stage_count), np.diff(self.first_machine))

    @cached_property
    def job_numbers(self) -> dict[str, int]:
        return {job.name: at for at, job in enumerate(self.instance.jobs)}

    @cached_property
    def machine_numbers(self) -> dict[tuple[str, str], tuple[int, int]]:
        """From the names of a stage and a machine to their numbers."""
        places = [(at, s.name, machine.name) for at, s in enumerate(self.instance.stages) for machine in s.machines]
        return {(stage, name): (at, number) for number, (at, stage, name) in enumerate(places)}

    @cached_property
    def features(self) -> Features:
        """What the shop uses. A rule that binds no job, or a term that is always 0, is left out."""
        return self._shop_wide_features.union(*self._stage_features)

    def features_at(self, stage: int) -> Features:
        """The shop's features, without those that belong to other stages only."""
        elsewhere = frozenset().union(*self._stage_features) - self._stage_features[stage]
        return self.features - elsewhere

    @property
    def minimises_makespan(self) -> bool:
        """Whether the cost is just the end of the last job, in ticks."""
        return self.features & OBJECTIVES == {Feature.MAKESPAN}

    def machines(self, stage: int) -> range:
        return range(self.first_machine[stage], self.first_machine[stage + 1])

    def has_equal_times(self, stage: int) -> bool:
        """Whether every job that visits the stage may use all its machines, and takes the same time on each."""
        return Feature.UNRELATED_MACHINES not in self._stage_features[stage]

    def setup_time(self, machine: int, before: int, job: int) -> int:
        """The setup for `job` when it follows job `before`, or comes first (NONE)."""
        if before == NONE:
            return int(self.first_setup[machine, self.family[job]])
        if self.setup_table[machine] == NONE:
            return int(self.changeover[machine]) if self.family[before] != self.family[job] else 0
        return int(self.setup_tables[self.setup_table[machine], self.family[before], self.family[job]])

    def objective(self, cost: int) -> float:
        return float(cost * self.cost_unit + self.sunk_cost)

    @cached_property
    def _stage_features(self) -> list[Features]:
        return [self._features_of_stage(stage) for stage in range(self.stage_count)]

    def _features_of_stage(self, stage: int) -> Features:
        machines = slice(*self.first_machine[stage : stage + 2])
        present = {
            Feature.PARALLEL_MACHINES: len(self.machines(stage)) > 1,
            Feature.UNRELATED_MACHINES: (self.times[:, machines] != self.shortest[:, stage, None]).any(),
            Feature.SETUPS: self.has_setup[machines].any(),
            Feature.BATCHES: self.capacity[machines].max() > 1,
            Feature.KEEP_ORDER: self.keep_order[stage],
            Feature.BREAKS: self.calendars.machines["stop"][machines].any(),
        }
        return frozenset(feature for feature, is_present in present.items() if is_present)

    @property
    def _shop_wide_features(self) -> Features:
        hard = {window.hard for window in self.windows if len(window.jobs)} | {each.hard for each in self.deadlines}
        present = {
            Feature.SKIPPED_STAGES: not self.visits.all(),
            Feature.RELEASES: self.release.any(),
            Feature.SOFT_WINDOWS: False in hard,
            Feature.HARD_WINDOWS: True in hard,
            Feature.TRANSPORT: self.lag.any(),
            Feature.BUFFERS: (self.buffer != NONE).any(),
            Feature.NOW: self.now > 0,
            Feature.FROZEN: self.frozen.any(),
            Feature.NARROWED_TERMS: any(
                term.stage != NONE or (term.name == "makespan" and len(term.jobs) < self.job_count)
                for term in self.terms
            ),
            Feature.SEVERAL_TERMS: len(self.terms) > 1,
            **{Feature(term.name): True for term in self.terms},
        }
        return frozenset(feature for feature, is_present in present.items() if is_present)
