"""The schedule of a job order."""

from collections.abc import Iterable

import numpy as np

from hfs_opt.core.errors import InputError, unknown
from hfs_opt.core.instance import Instance
from hfs_opt.core.schedule import Schedule
from hfs_opt.core.shop import Ints, Shop
from hfs_opt.core.timetable import keeps_hard_windows
from hfs_opt.heuristics.decoding.arrays import shop_arrays
from hfs_opt.heuristics.decoding.encoding import encoding_for_order
from hfs_opt.heuristics.decoding.plain import timetable_for
from hfs_opt.solving.arguments import require_instance
from hfs_opt.solving.checking import certify


def evaluate(instance: Instance, order: Iterable[str]) -> Schedule:
    """The checked schedule in which the first stage takes the jobs in this order, and later stages as they arrive.

    Each job goes to the machine that finishes it first, and a batch takes the jobs that are waiting. With hard
    windows, the jobs are instead placed one after the other, each as late as its windows require.
    """
    require_instance(instance)
    shop = Shop.of(instance)
    arrays, group_size = shop_arrays(shop), 1 if any(window.hard for window in shop.windows) else None
    timetable = timetable_for(arrays, encoding_for_order(arrays, _job_numbers(instance, order), group_size))
    if not keeps_hard_windows(shop, timetable):
        raise InputError("order: no way was found to keep the hard windows with the jobs in this order")
    return certify(shop, timetable, "evaluate")[0]


def _job_numbers(instance: Instance, order: Iterable[str]) -> Ints:
    numbers = {job.name: at for at, job in enumerate(instance.jobs)}
    placed: dict[str, int] = {}
    for position, name in enumerate(map(str, order)):
        if name not in numbers:
            raise InputError(f"order[{position}]: {unknown('job', name, numbers)}")
        if name in placed:
            raise InputError(f"order[{position}]: job {name!r} is listed twice")
        placed[name] = numbers[name]
    if missing := [name for name in numbers if name not in placed]:
        raise InputError(f"order: lacks {len(missing)} job(s), such as {missing[0]!r}")
    return np.array(list(placed.values()), np.int64)
