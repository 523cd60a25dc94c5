"""Structure that several papers' methods need. Each check refuses an instance and says what it lacks."""

import numpy as np

from hfs_opt.core.errors import UnsupportedError
from hfs_opt.core.shop import Shop


def require_no_hard_windows(shop: Shop, paper: str) -> None:
    if any(window.hard and len(window.jobs) for window in shop.windows):
        raise UnsupportedError(f"the {paper} methods never delay a job, so they cannot keep hard windows; use search")


def require_two_stage_line(shop: Shop, paper: str, single_stage: int) -> None:
    """Two stages that every job visits, a single machine at the given one, and a queue between that may reorder."""
    stages = shop.instance.stages
    if shop.stage_count != 2:
        raise UnsupportedError(f"the {paper} methods need exactly 2 stages, but the instance has {shop.stage_count}")
    if (machines := len(shop.machines(single_stage))) != 1:
        raise UnsupportedError(
            f"the {paper} methods need a single machine at stage {stages[single_stage].name!r}, but it has {machines}"
        )
    if not shop.visits.all():
        job, stage = np.argwhere(~shop.visits)[0]
        raise UnsupportedError(
            f"the {paper} methods need every job at both stages, "
            f"but job {shop.instance.jobs[job].name!r} skips {stages[stage].name!r}"
        )
    if shop.keep_order[1]:
        raise UnsupportedError(
            f"the {paper} methods let jobs overtake each other, but stage {stages[1].name!r} has keep_order"
        )
    require_no_hard_windows(shop, paper)
