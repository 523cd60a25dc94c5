"""Changes to a job order, in place."""

from hfs_opt.core.shop import Ints
from hfs_opt.heuristics.compiling import inlined


@inlined
def copy_into(target: Ints, source: Ints) -> None:
    for at in range(len(source)):
        target[at] = source[at]


@inlined
def swap(order: Ints, first: int, second: int) -> None:
    order[first], order[second] = order[second], order[first]


@inlined
def shift(order: Ints, source: int, target: int) -> None:
    """Moves the job at `source` to `target`; those between close up. `shift(order, target, source)` undoes it."""
    job = order[source]
    for at in range(source, target):
        order[at] = order[at + 1]
    for at in range(source, target, -1):
        order[at] = order[at - 1]
    order[target] = job


@inlined
def sort_jobs(order: Ints, keys: Ints, ties_by_job: bool) -> None:
    """Sorts by `keys[job]`. Ties keep their order, or go by job number. Fast when the order is nearly right."""
    for position in range(1, len(order)):
        job, at = order[position], position
        while at and (
            keys[order[at - 1]] > keys[job]
            or (ties_by_job and keys[order[at - 1]] == keys[job] and order[at - 1] > job)
        ):
            order[at] = order[at - 1]
            at -= 1
        order[at] = job


@inlined
def exchange_blocks(order: Ints, low: int, low_stop: int, high: int, high_stop: int) -> None:
    """Two blocks trade places, and the jobs between them shift. The first must end before the second begins."""
    for first, stop in ((low, low_stop), (low_stop, high), (high, high_stop), (low, high_stop)):
        for at in range((stop - first) // 2):
            swap(order, first + at, stop - 1 - at)
