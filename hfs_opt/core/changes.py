"""How a plan differs from the one before it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from hfs_opt.core.description import Description
from hfs_opt.core.limits import DECIMALS
from hfs_opt.core.schedule import Operation, Schedule
from hfs_opt.core.verdict import JobOutcome


class Changes(NamedTuple):
    """Counts of the operations that both plans have, and names of jobs."""

    kept: int
    moved: int
    """Those with another start or machine."""
    reassigned: int
    """Those with another machine."""
    added: tuple[str, ...]
    cancelled: tuple[str, ...]
    newly_late: tuple[str, ...]
    no_longer_late: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        return {key: list(value) if isinstance(value, tuple) else value for key, value in self._asdict().items()}


def changes_between(instance: Description, old: Schedule, new: Schedule, outcomes: Sequence[JobOutcome]) -> Changes:
    """`outcomes` are those of the new plan. The old one is held against today's due dates."""
    before = {(operation.job, operation.stage): operation for operation in old}
    pairs = [(was, operation) for operation in new if (was := before.get((operation.job, operation.stage)))]
    moved = sum(_is_moved(*pair) for pair in pairs)
    old_ends: dict[str, float] = {}
    for operation in old:
        old_ends[operation.job] = max(operation.end, old_ends.get(operation.job, 0))
    was_late = {
        job.name
        for job in instance.jobs
        if job.due is not None and round(old_ends.get(job.name, 0 if job.times else job.release), DECIMALS) > job.due
    }
    is_late = {outcome.job: (outcome.lateness or 0) > 0 for outcome in outcomes}
    return Changes(
        kept=len(pairs) - moved,
        moved=moved,
        reassigned=sum(was.machine != operation.machine for was, operation in pairs),
        added=tuple(job.name for job in instance.jobs if job.times and job.name not in old_ends),
        cancelled=tuple(job for job in old_ends if job not in is_late),
        newly_late=tuple(job for job, late in is_late.items() if late and job not in was_late),
        no_longer_late=tuple(job for job, late in is_late.items() if not late and job in was_late),
    )


def _is_moved(was: Operation, operation: Operation) -> bool:
    return was.machine != operation.machine or round(was.start - operation.start, DECIMALS) != 0
