"""Where the search begins: a few dispatching rules, each decoded in the ways that suit the shop."""

import math
from collections.abc import Iterator

import numpy as np

from hfs_opt.core.run import Run
from hfs_opt.core.shop import NO_DUE, Ints, Measure, Shop
from hfs_opt.core.timetable import cost_of, keeps_hard_windows
from hfs_opt.heuristics.decoding.arrays import ShopArrays
from hfs_opt.heuristics.search.plain import timetable_for
from hfs_opt.heuristics.search.plans import Plan, plan_for_order


def priority_orders(shop: Shop) -> Iterator[Ints]:
    work = shop.shortest.sum(axis=1)
    yield np.lexsort((-work, shop.release))
    if shop.minimises_makespan and not shop.has_setup.any() and shop.capacity.max() == 1:
        return
    due = np.full(shop.job_count, NO_DUE)
    for term in shop.terms:
        if term.name != "makespan" and term.measure != Measure.LOST:
            due[term.jobs] = np.minimum(due[term.jobs], term.due)
    yield np.lexsort((work, shop.release, due))
    yield np.lexsort((work, shop.release))
    if shop.family.max() + 1 < shop.job_count:
        yield np.lexsort((-work, shop.release, shop.family))


def plans_for_order(shop: ShopArrays, order: Ints) -> Iterator[Plan]:
    """Batches that wait or do not; and with windows, jobs that enter alone, in groups or all together."""
    capacity = int(shop.machines["capacity"].max())
    sizes = dict.fromkeys((1, capacity, 2 * capacity, None) if len(shop.windows) else (None,))
    for size in sizes:
        for patience in (0, 0.5, 4) if capacity > 1 and size != 1 else (0,):
            plan = plan_for_order(shop, order, size)
            plan.stages["patience"], plan.marks["held"] = patience, size is not None
            yield plan


def best_start(run: Run, shop: ShopArrays) -> Plan:
    """Offers every start to the run, and returns the best. The first is always tried, however late it is."""
    best, least = None, math.inf
    for plan in (plan for order in priority_orders(run.shop) for plan in plans_for_order(shop, order)):
        timetable = timetable_for(shop, plan)
        run.offer(timetable)
        cost = cost_of(run.shop, timetable) if keeps_hard_windows(run.shop, timetable) else math.inf
        if best is None or cost < least:
            best, least = plan, cost
        if run.should_stop():
            break
    assert best is not None
    return best
