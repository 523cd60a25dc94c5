"""Lin and Liao (2003): one calender with class setups, then dedicated cutters, and two due dates."""

from collections.abc import Callable
from functools import partial

import numpy as np

from hfs_opt.core.errors import InputError
from hfs_opt.core.run import Method, Run
from hfs_opt.core.shop import Shop
from hfs_opt.heuristics.papers.lin_liao import sequencing
from hfs_opt.heuristics.papers.lin_liao.developing import DISPATCHING, timetable_for, workspace
from hfs_opt.heuristics.papers.lin_liao.improving import adjust, alter
from hfs_opt.heuristics.papers.requirements import require_two_stage_line


def adjusted_sequence_count(job_count: int, tenths: int = 3) -> int:
    """r = ⌈0.3 n⌉ (Section 4.2), in whole numbers."""
    return -(-tenths * job_count // 10)


def _current_method(run: Run) -> None:
    """Section 2.5."""
    require_two_stage_line(run.shop, "lin-liao", single_stage=0)
    run.offer(timetable_for(workspace(run.shop, "fifo"), np.array(sequencing.gupta_type(run.shop), np.int64)))


def _scheduling_rule(initial: Callable[[Shop], list[int]], dispatching: str, run: Run, r: int | None = None) -> None:
    """Section 3: the best schedule that alteration makes of the initial sequence and of r adjusted ones."""
    shop = run.shop
    if r is not None and r < 0:
        raise InputError(f"option r: the number of adjusted sequences must be 0 or more, not {r}")
    require_two_stage_line(shop, "lin-liao", single_stage=0)
    space, due = workspace(shop, dispatching), sequencing.due_dates(shop)
    sequence = np.array(initial(shop), np.int64)
    run.offer(timetable_for(space, sequence))
    run.offer(timetable_for(space, alter(space, sequence, run.should_stop)))
    for _ in range(adjusted_sequence_count(shop.job_count) if r is None else r):
        previous, sequence = sequence, adjust(space, sequence, due, run.should_stop)
        # All later sequences would be this one again.
        if np.array_equal(sequence, previous):
            break
        run.offer(timetable_for(space, alter(space, sequence, run.should_stop)))


_SUPPORTS = "two stages, the first a single machine; no keep_order or hard windows"
_SEQUENCING = {
    "tst": (sequencing.total_setup_time, "least total setup"),
    "gd": (sequencing.modified_gd, "modified Gupta–Darrow"),
    "lpt": (sequencing.longest_second_stage, "LPT"),
}

METHODS = [
    Method("lin-liao:current", "Lin and Liao (2003): the shop's Gupta-type method", _SUPPORTS, _current_method),
    *(
        Method(
            name=f"lin-liao:{name}-{dispatching}",
            source=f"Lin and Liao (2003): {title} sequence, {dispatching.upper()} dispatching, recursive alteration",
            supports=_SUPPORTS,
            apply=partial(_scheduling_rule, initial, dispatching),
            options={"r": int},
        )
        for name, (initial, title) in _SEQUENCING.items()
        for dispatching in DISPATCHING
    ),
]
