"""The part of a schedule that a sub-model may change."""

from typing import NamedTuple

from hfs_opt.core.shop import NONE, Bools, Ints
from hfs_opt.core.timetable import Timetable
from hfs_opt.models.cpsat.pools import batches_on


class Queue(NamedTuple):
    """A machine's batches before, in and after its stage's open span."""

    before: list[list[int]]
    inside: list[list[int]]
    after: list[list[int]]


class Scope(NamedTuple):
    """Free operations may take any machine and any place within their stage's open span.

    All others keep their machine and their order, and only shift in time.
    """

    reference: Timetable
    free: Bools
    """[job, stage]; only operations that are open."""
    opens: Ints
    closes: Ints
    """By stage: an operation is open if its start in the reference lies from `opens` to `closes`."""

    def open_operations(self) -> Bools:
        start = self.reference.start
        is_open: Bools = (self.reference.machine != NONE) & (self.opens <= start) & (start <= self.closes)
        return is_open

    def queue(self, stage: int, machine: int) -> Queue:
        queue = Queue([], [], [])
        for batch in batches_on(self.reference, stage, machine):
            start = self.reference.start[batch[0], stage]
            part = queue.before if start < self.opens[stage] else queue.inside
            (queue.after if start > self.closes[stage] else part).append(batch)
        return queue

    def kept_order(self, stage: int, machine: int) -> list[int]:
        """The machine's open jobs that are not free."""
        return [job for batch in self.queue(stage, machine).inside for job in batch if not self.free[job, stage]]
