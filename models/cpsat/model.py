"""The model under construction: what every concern reads, and variables that are hinted as they are made."""

from collections.abc import Callable
from dataclasses import dataclass, field

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from hfs_opt.core.shop import Shop
from hfs_opt.core.timetable import Timetable
from hfs_opt.models.cpsat.domains import Domains
from hfs_opt.models.cpsat.pools import Pool
from hfs_opt.models.cpsat.scope import Scope

Time = LinearExpr | int
Reader = Callable[[Time], int]
"""Gives an expression's value in a solution."""

_STEPS_PER_STOP_CHECK = 128


class StoppedError(Exception):
    """The run ended while the model was being built."""


@dataclass
class Model:
    shop: Shop
    domains: Domains
    hint: Timetable
    """The schedule that is hinted. Without one it is empty, and the hints are cleared at the end."""
    scope: Scope | None
    should_stop: Callable[[], bool]
    cp: CpModel = field(default_factory=CpModel)
    start: dict[tuple[int, int], IntVar] = field(default_factory=dict)
    end: dict[tuple[int, int], LinearExpr] = field(default_factory=dict)
    arrival: dict[tuple[int, int], Time] = field(default_factory=dict)
    """All three by job and stage."""
    dropped: dict[int, IntVar] = field(default_factory=dict)
    """For the jobs that leave the model when they are late."""
    _steps: int = 0

    def step(self) -> None:
        """Counts a bit of building, and now and then looks whether the run is over."""
        self._steps += 1
        if self._steps % _STEPS_PER_STOP_CHECK == 0 and self.should_stop():
            raise StoppedError

    def integer(self, least: int, most: int, hint: int) -> IntVar:
        variable = self.cp.new_int_var(int(least), int(most), "")
        self.cp.add_hint(variable, int(hint))
        self.step()
        return variable

    def boolean(self, hint: object) -> IntVar:
        return self.integer(0, 1, bool(hint))

    def clear_hints(self) -> None:
        self.cp.proto.clear_solution_hint()


@dataclass
class PoolChoices:
    """The decisions about one pool. A batch is stood for by its leader, the job in it that takes longest."""

    pool: Pool
    times: dict[int, int]
    """Of the jobs that the model may send here."""
    leads: dict[int, IntVar] = field(default_factory=dict)
    joins: dict[tuple[int, int], IntVar] = field(default_factory=dict)
    """By job and leader."""
    arcs: dict[tuple[int, int], IntVar] = field(default_factory=dict)
    """By leader and next leader on a machine with setups. NONE is the machine's beginning or end."""

    def leader_of(self, batch: list[int]) -> int:
        return max(batch, key=lambda job: (self.times[job], job))
