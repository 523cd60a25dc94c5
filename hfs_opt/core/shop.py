"""The instance as methods see it: indices for names, and integer ticks for times."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hfs_opt.core.instance import Instance, TermName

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
    """The jobs that visit both stages."""


@dataclass(frozen=True, eq=False, repr=False)
class Shop:
    """Read-only arrays. Machines are numbered through all stages."""

    instance: Instance
    scale: int
    """Ticks in one unit of the user's time."""
    horizon: int
    """If there is a schedule, an optimal one ends by then."""

    # By stage.
    first_machine: Ints
    """Has one more entry, so that a stage's machines end where the next one's begin."""
    keep_order: Bools

    # By job.
    release: Ints
    due: Ints
    family: Ints
    times: Ints
    """[job, machine]; 0 where the job cannot use the machine."""
    shortest: Ints
    """[job, stage]: the time on the fastest machine; 0 where the job skips the stage."""

    # By machine.
    capacity: Ints
    one_family: Bools
    """Whether a batch holds a single family."""
    has_setup: Bools
    anticipatory: Bools
    first_setup: Ints
    """[machine, family]"""
    changeover: Ints
    """What any change of family costs on a machine without a table."""
    setup_table: Ints
    """The machine's index into `setup_tables`, or NONE."""
    setup_tables: Ints
    """[table, family before, family after]"""

    windows: tuple[TickWindow, ...]
    terms: tuple[CostTerm, ...]
    """Without the terms that are always 0."""
    cost_unit: Fraction
    """The user's objective is the integer cost times this."""

    @staticmethod
    def of(instance: Instance) -> Shop:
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
    def minimises_makespan(self) -> bool:
        """Whether the cost is just the end of the last job, in ticks."""
        return [(t.name, t.stage, len(t.jobs)) for t in self.terms] == [("makespan", NONE, self.job_count)]

    def machines(self, stage: int) -> range:
        return range(self.first_machine[stage], self.first_machine[stage + 1])

    def has_equal_times(self, stage: int) -> bool:
        """Whether every job that visits the stage may use all its machines, and takes the same time on each."""
        return bool((self.times[:, self.machines(stage)] == self.shortest[:, stage, None]).all())

    def is_plain(self, stage: int) -> bool:
        """Whether the stage has identical machines without setups or batches."""
        machines = self.machines(stage)
        simple = not self.has_setup[machines].any() and self.capacity[machines].max() == 1
        return bool(simple and self.has_equal_times(stage))

    def setup_time(self, machine: int, before: int, job: int) -> int:
        """The setup for `job` when it follows job `before`, or comes first (NONE)."""
        if before == NONE:
            return int(self.first_setup[machine, self.family[job]])
        if self.setup_table[machine] == NONE:
            return int(self.changeover[machine]) if self.family[before] != self.family[job] else 0
        return int(self.setup_tables[self.setup_table[machine], self.family[before], self.family[job]])

    def objective(self, cost: int) -> float:
        return float(cost * self.cost_unit)
