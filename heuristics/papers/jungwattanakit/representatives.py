"""Section 3.2: one operating time per job and stage, before any machine or predecessor is known."""

import numpy as np

from hfs_opt.core.shop import Floats, Shop
from hfs_opt.heuristics.compiling import kernel
from hfs_opt.heuristics.decoding.arrays import ShopArrays
from hfs_opt.heuristics.decoding.placing import setup_time

_LEAST, _MOST, _MEAN = range(3)


def operating_times(shop: Shop, arrays: ShopArrays) -> Floats:
    """[combination, job, stage]: the lowest, highest and mean speed, each with the least, most and mean setup."""
    setups = np.zeros((3, *shop.shortest.shape))
    for stage in range(shop.stage_count):
        if shop.has_setup[shop.machines(stage)].any():
            _summarise_setups(arrays, stage, setups)
    combined = _processing_times(shop)[:, None] + setups[None, :]
    # Rounding keeps the noise of a division from deciding a tie.
    return np.round(combined.reshape(9, *shop.shortest.shape), 6)


def _processing_times(shop: Shop) -> Floats:
    """A time is the standard time over the speed, so the time at the mean speed is the harmonic mean of the times."""
    firsts, usable = shop.first_machine[:-1], shop.times > 0
    speeds = np.add.reduceat(usable / np.maximum(shop.times, 1), firsts, axis=1)
    machines = np.add.reduceat(usable, firsts, axis=1, dtype=np.int64)
    at_mean_speed = machines / np.where(shop.visits, speeds, 1)
    return np.stack([np.maximum.reduceat(shop.times, firsts, axis=1), shop.shortest, at_mean_speed])


@kernel
def _summarise_setups(shop: ShopArrays, stage: int, setups: Floats) -> None:
    """Over every other job that could precede a job on one of its machines. First-job setups are left out."""
    for job in range(len(shop.jobs)):
        least, most, total, count = 0, 0, 0.0, 0
        for machine in range(shop.stages[stage].first_machine, shop.stages[stage].stop_machine):
            for before in range(len(shop.jobs)):
                if before != job and shop.times[job, machine] and shop.times[before, machine]:
                    time = setup_time(shop, machine, before, job)
                    least, most = min(least, time) if count else time, max(most, time)
                    total, count = total + time, count + 1
        setups[_LEAST, job, stage], setups[_MOST, job, stage] = least, most
        setups[_MEAN, job, stage] = total / max(count, 1)
