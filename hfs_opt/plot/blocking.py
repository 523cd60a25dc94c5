"""When finished jobs hold their machines."""

from collections.abc import Iterable, Iterator

import numpy as np

from hfs_opt.core.checker.buffers import Wait


def blocked_until(waits: Iterable[Wait], places: int) -> Iterator[tuple[Wait, int]]:
    """The jobs that cannot leave their machine at once, each with the time at which it does.

    The checker keeps a job on its machine for as long as it may. People clear a machine as soon as they can, so here
    each job, in the order of their ends, moves to the buffer once a place is free for the rest of its wait.
    """
    waits = sorted(waits, key=lambda wait: wait.visit.end)
    times = sorted({time for wait in waits for time in (wait.visit.end, wait.leaves, wait.departs)})
    index = {time: at for at, time in enumerate(times)}
    taken = np.zeros(len(times), int)
    for wait in waits:
        taken[index[wait.leaves] : index[wait.departs]] += 1
    for wait in waits:
        ends, leaves = index[wait.visit.end], index[wait.leaves]
        full = np.flatnonzero(taken[ends:leaves] >= places)
        enters = ends + int(full[-1]) + 1 if len(full) else ends
        taken[enters:leaves] += 1
        if enters > ends:
            yield wait, times[enters]
