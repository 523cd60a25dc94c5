"""Choi, Kim and Lee (2009): tabu search and annealing for the number of tardy jobs, with surrogate objectives.

They count the jobs that end after their own due dates, unweighted, whatever the instance's objective is.
"""

from functools import partial
from typing import Any

from hfs_opt.core.errors import InputError, UnsupportedError
from hfs_opt.core.features import OBJECTIVES, SHOP_RULES, Feature
from hfs_opt.core.run import Method, Run
from hfs_opt.core.shop import NO_DUE, Shop
from hfs_opt.heuristics.papers.choi.searching import iterate
from hfs_opt.heuristics.papers.choi.timing import Surrogate, new_timing, timetable_of
from hfs_opt.heuristics.papers.choi.walk import Settings, new_walk
from hfs_opt.heuristics.papers.requirements import require_no_hard_windows

# About 30 ms of timing solutions.
_OPERATIONS_PER_CALL = 10_000_000
_LARGEST_SETTING = 10**6

_TABU_OPTIONS: dict[str, type] = {"list_size": int, "patience": int}
_ANNEALING_OPTIONS: dict[str, type] = {**_TABU_OPTIONS, "temperature": float, "epoch": int, "cooling": float}


def _apply(name: str, defaults: Settings, run: Run, **options: Any) -> None:
    shop = run.shop
    _require_structure(name, shop)
    _check_options(options)
    settings = defaults._replace(**options)
    timing, walk = new_timing(shop), new_walk(shop, settings, run.seed)
    run.offer(timetable_of(shop, walk.best))
    operations_per_iteration = shop.shortest.size * 2 * settings.list_size
    ended, offered = False, walk.best.copy()
    while not ended and not run.should_stop():
        ended = iterate(timing, walk, settings, shop.scale, max(1, _OPERATIONS_PER_CALL // operations_per_iteration))
        if (walk.best != offered).any():
            offered = walk.best.copy()
            run.offer(timetable_of(shop, offered))


def _require_structure(name: str, shop: Shop) -> None:
    if (shop.due == NO_DUE).all():
        raise UnsupportedError(f"{name} needs due dates, but no job has one")
    require_no_hard_windows(shop, "choi")
    for at, stage in enumerate(shop.instance.stages):
        if fault := _stage_fault(shop, at):
            raise UnsupportedError(f"{name} needs {fault[0]}, but stage {stage.name!r} {fault[1]}")


def _stage_fault(shop: Shop, stage: int) -> tuple[str, str] | None:
    if not shop.has_equal_times(stage):
        return "identical machines", "has times or eligible machines that differ within a job"
    if shop.has_setup[shop.machines(stage)].any():
        return "machines without setups", "has setups"
    if shop.capacity[shop.machines(stage)].max() > 1:
        return "machines that take one job at a time", "has a batch machine"
    if shop.keep_order[stage]:
        return "a free job order at every stage", "must keep the order"
    return None


def _check_options(options: dict[str, Any]) -> None:
    for name, value in options.items():
        most = 1 if name == "cooling" else _LARGEST_SETTING
        if not 0 < value <= most:
            raise InputError(f"option {name}: must be above 0 and at most {most:,}, not {value}")


def _method(anneals: bool, surrogate: Surrogate) -> Method:
    name = f"choi:{'sa' if anneals else 'ts'}{surrogate.value}"
    search = "3.2.2: simulated annealing" if anneals else "3.2.1: tabu search"
    ties = f"ties by {surrogate.name.lower().replace('_', ' ')}" if surrogate else "no surrogate objective"
    return Method(
        name,
        source=f"Choi, Kim and Lee (2009), Section {search}, {ties}",
        features=SHOP_RULES - {Feature.HARD_WINDOWS} | OBJECTIVES,
        remark="tardy jobs on identical machines; no setups, batches, kept order or hard windows",
        apply=partial(_apply, name, Settings(anneals, surrogate.value)),
        options=_ANNEALING_OPTIONS if anneals else _TABU_OPTIONS,
    )


METHODS = [_method(anneals, surrogate) for anneals in (False, True) for surrogate in Surrogate]
