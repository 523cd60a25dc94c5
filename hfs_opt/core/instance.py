"""The shop as the user states it: names, and times as decimals."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, get_args

if TYPE_CHECKING:
    from hfs_opt.core.shop import Shop

TermName = Literal["makespan", "max_tardiness", "tardy_jobs", "total_tardiness", "total_flow_time", "lost_jobs"]
TERM_NAMES: tuple[TermName, ...] = get_args(TermName)
DUE_DATE_TERMS = ("max_tardiness", "tardy_jobs", "total_tardiness")


@dataclass(frozen=True)
class Setup:
    """Setup times by family. One number for `between` is paid whenever the family changes."""

    first: float | Mapping[str, float] = 0
    between: float | Mapping[str, Mapping[str, float]] = 0
    anticipatory: bool = True

    def times(self) -> Iterable[float]:
        """Every time that this setup states."""
        yield from self.first.values() if isinstance(self.first, Mapping) else [self.first]
        if isinstance(self.between, Mapping):
            for row in self.between.values():
                yield from row.values()
        else:
            yield self.between


@dataclass(frozen=True)
class Machine:
    name: str
    batch: int = 1
    setup: Setup | None = None
    """Replaces the stage's setup."""


@dataclass(frozen=True)
class Stage:
    name: str
    machines: tuple[Machine, ...]
    setup: Setup | None = None
    batch_by_family: bool = False
    keep_order: bool = False

    def setup_of(self, machine: Machine) -> Setup | None:
        """The setup in force on a machine, or None if it never costs time."""
        setup = machine.setup or self.setup
        return setup if setup and any(setup.times()) else None


@dataclass(frozen=True)
class Job:
    name: str
    times: Mapping[str, float | Mapping[str, float]]
    """By visited stage: the time on any machine, or the time on each machine that the job may use."""
    family: str
    release: float = 0
    due: float | None = None
    weight: float = 1


@dataclass(frozen=True)
class Window:
    """At most `limit` may pass from a job's end at one stage to its start or end at a later one."""

    from_stage: str
    to_stage: str
    limit: float
    until: Literal["start", "end"] = "end"
    hard: bool = False


@dataclass(frozen=True)
class Term:
    """One summand of the objective, optionally narrowed to some jobs, a stage or a common due date."""

    term: TermName
    weight: float = 1
    jobs: tuple[str, ...] | None = None
    stage: str | None = None
    due: float | None = None


@dataclass(frozen=True, repr=False)
class Instance:
    """An immutable hybrid flow shop. Make one with `from_dict`, `from_matrix` or `hfs_opt.read`, which validate it."""

    stages: tuple[Stage, ...]
    jobs: tuple[Job, ...]
    windows: tuple[Window, ...]
    objective: tuple[Term, ...]
    name: str = ""

    @staticmethod
    def from_dict(document: Mapping[str, Any]) -> Instance:
        """The instance that a format 1 document describes."""
        from hfs_opt.core.parsing import parse_instance

        return parse_instance(document)

    @staticmethod
    def from_matrix(
        times: Iterable[Iterable[float]],
        machines: int | Sequence[int] = 1,
        *,
        keep_order: bool = False,
        name: str = "",
    ) -> Instance:
        """Identical machines and makespan, from a row of times per job. Jobs are J1…, stages S1…."""
        from hfs_opt.core.documents import matrix_document

        return Instance.from_dict(matrix_document(times, machines, keep_order, name))

    def to_dict(self) -> dict[str, Any]:
        """The format 1 document, without the fields that hold their default."""
        from hfs_opt.core.documents import instance_document

        return instance_document(self)

    def with_objective(self, objective: str | Sequence[Mapping[str, Any]]) -> Instance:
        """The same shop under another objective: format 1 terms, or a sum like `0.5*makespan+tardy_jobs`."""
        from hfs_opt.core.documents import objective_document

        terms = objective_document(objective) if isinstance(objective, str) else objective
        return Instance.from_dict(self.to_dict() | {"objective": terms})

    @cached_property
    def _shop(self) -> Shop:
        from hfs_opt.core.ticks import build_shop

        return build_shop(self)

    def __reduce__(self) -> tuple[Any, ...]:
        # The read-only mappings inside do not pickle.
        return Instance.from_dict, (self.to_dict(),)

    def __hash__(self) -> int:
        return hash((self.name, tuple(job.name for job in self.jobs)))

    def __repr__(self) -> str:
        machines = "+".join(str(len(stage.machines)) for stage in self.stages)
        return f"<Instance {self.name!r}: {len(self.jobs)} jobs, {len(self.stages)} stages, {machines} machines>"
