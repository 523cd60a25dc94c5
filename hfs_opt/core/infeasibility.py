"""The quick proof that no schedule exists: one job cannot meet the hard windows even if it never waits for another."""

from decimal import Decimal

import numpy as np

from hfs_opt.core.bounds.setups import unavoidable_setups
from hfs_opt.core.calendars import NEVER
from hfs_opt.core.shop import Ints, Shop, TickWindow


def impossible_window(shop: Shop) -> str | None:
    """Names a job and a hard window that it cannot meet. None does not promise that a schedule exists.

    Each job takes, stage by stage, the quickest machine whose setup lets it start in time for the windows that close
    there. Being early never hurts a later window, so no other choice of machines does better.
    """
    hard = [window for window in shop.windows if window.hard and len(window.jobs)]
    elapsed = np.zeros((shop.job_count, shop.stage_count), np.int64)
    for stage in range(1, max((window.to_stage for window in hard), default=0) + 1):
        times = shop.times[:, shop.machines(stage)]
        waits = np.where(times > 0, unavoidable_setups(shop, stage)[1], NEVER)
        closing = [window for window in hard if window.to_stage == stage]
        for window in sorted(closing, key=lambda window: window.until_end):
            jobs = window.jobs
            so_far = elapsed[jobs, stage - 1] - elapsed[jobs, window.from_stage]
            stays = so_far[:, None] + waits[jobs] + times[jobs] * window.until_end
            if (stays.min(axis=1) > window.limit).any():
                return _reason(shop, window, stays.min(axis=1), len(hard) > 1)
            waits[jobs] = np.where(stays > window.limit, NEVER, waits[jobs])
        elapsed[:, stage] = elapsed[:, stage - 1] + (waits + times).min(axis=1) * shop.visits[:, stage]
    return None


def _reason(shop: Shop, window: TickWindow, stays: Ints, has_others: bool) -> str:
    worst, stages = int(stays.argmax()), shop.instance.stages
    needed, limit = (Decimal(ticks) / shop.scale for ticks in (int(stays[worst]), window.limit))
    return (
        f"job {shop.instance.jobs[window.jobs[worst]].name!r} cannot meet the hard window from "
        f"{stages[window.from_stage].name!r} to its {'end' if window.until_end else 'start'} at "
        f"{stages[window.to_stage].name!r}: it needs at least {needed:f}"
        f"{' within the other hard windows' if has_others else ''}, and the limit is {limit:f}"
    )
