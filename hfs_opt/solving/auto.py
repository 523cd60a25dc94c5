"""The `auto` method: search, then CP-SAT where a proof or an improvement is in reach.

All parts offer to one run, so the result is the best that any of them found.
"""

import math
from concurrent.futures import ThreadPoolExecutor

from hfs_opt.core.errors import UnsupportedError
from hfs_opt.core.features import OBJECTIVES, PLANT_RULES, SHOP_RULES
from hfs_opt.core.run import Method, Run
from hfs_opt.core.shop import Shop
from hfs_opt.heuristics.search import search
from hfs_opt.solving.methods import find_method

# Up to so many jobs a proof is likely, and CP-SAT gets all the time that the search does not need.
_PROVABLE_JOBS = 15
# Up to so many, CP-SAT's neighbourhoods improve on the search even under a short limit.
_IMPROVABLE_JOBS = 30
_IMPROVABLE_JOBS_WITH_HARD_WINDOWS = 80
_SEARCH_SHARE = 0.6
_QUICK_PROOF_SECONDS = 1
_MOST_SECONDS_BEFORE_PROOF = 4
_SEARCH_SECONDS_WITHOUT_LIMIT = 60


def auto(run: Run) -> None:
    if run.iterations is not None:
        search(run)
        if run.shop.job_count <= _IMPROVABLE_JOBS or run.found.best is None:
            _try_to_prove(run)
        return
    search(run.part(_search_seconds(run)))
    if run.shop.job_count <= _PROVABLE_JOBS:
        # Most such proofs are instant. The others need the optimum in hand, and then one long run.
        _try_to_prove(run.part(min(run.remaining() / 5, _QUICK_PROOF_SECONDS)))
        _improve(run.part(min(run.remaining() / 8, _MOST_SECONDS_BEFORE_PROOF)))
    elif run.deadline < math.inf:
        _improve(run.part(run.remaining() / 2))
    _try_to_prove(run)
    if run.deadline < math.inf and not run.should_stop():
        search(run.part(seed=run.seed + 2))


def _search_seconds(run: Run) -> float:
    if run.deadline == math.inf:
        return min(_seconds_to_stall(run.shop), _SEARCH_SECONDS_WITHOUT_LIMIT)
    has_hard_windows = any(window.hard for window in run.shop.windows)
    if has_hard_windows:
        search(run.part(iterations=0))
        if run.found.best is None:
            return run.remaining() / 10
    seconds, left = _seconds_to_stall(run.shop), run.remaining()
    if run.shop.job_count <= (_IMPROVABLE_JOBS_WITH_HARD_WINDOWS if has_hard_windows else _IMPROVABLE_JOBS):
        return min(seconds, _SEARCH_SHARE * left)
    return seconds if seconds < _SEARCH_SHARE * left else left


def _seconds_to_stall(shop: Shop) -> float:
    """Roughly when more search stops paying: the steps it needs grow with jobs², and a step's work with the shop."""
    return 0.05 + 2.5e-5 * shop.job_count**2 * shop.shortest.size


def _improve(run: Run) -> None:
    """One thread solves neighbourhoods of the best schedule, while any others go on searching."""
    if run.should_stop() or run.found.best is None or not _suits_cpsat(run.shop):
        return
    from hfs_opt.solving.neighbourhoods import improve_by_neighbourhoods

    with ThreadPoolExecutor(1, "hfs-opt neighbourhoods") as pool:
        neighbourhoods = pool.submit(improve_by_neighbourhoods, run)
        if run.workers > 1:
            search(run.part(workers=run.workers - 1, seed=run.seed + 1))
        neighbourhoods.result()


def _try_to_prove(run: Run) -> None:
    if run.should_stop() or not _suits_cpsat(run.shop):
        return
    from hfs_opt.models.cpsat import solve_cpsat

    try:
        solve_cpsat(run)
    except UnsupportedError:
        return  # The model is too large for the time or memory at hand. The search's schedule and the bound stand.


def _suits_cpsat(shop: Shop) -> bool:
    return shop.features <= find_method("cpsat").features


METHODS = [
    Method(
        name="auto",
        source="search, with CP-SAT where a proof or an improvement is in reach",
        features=SHOP_RULES | PLANT_RULES | OBJECTIVES,
        remark="any size",
        apply=auto,
        takes_start=True,
    )
]
