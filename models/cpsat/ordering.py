"""`keep_order`: of any two jobs, one starts no later than the other at both stages. A tie allows either order."""

from itertools import combinations, pairwise

import numpy as np
from ortools.sat.python.cp_model import IntVar, LiteralT

from hfs_opt.models.cpsat.model import Model

Orders = dict[tuple[int, int], IntVar]
"""By pair of jobs: whether the first goes first."""


def add_kept_orders(model: Model) -> None:
    orders: Orders = {}
    for stage in range(1, model.shop.stage_count):
        # One machine allows no ties, so the order in which two jobs reach it is the order in which they leave.
        inherited = orders if _is_serial(model, stage - 1) else {}
        orders = _keep_order(model, stage, inherited) if model.shop.keep_order[stage] else {}


def _is_serial(model: Model, stage: int) -> bool:
    return int(model.shop.capacity[model.shop.machines(stage)].sum()) == 1


def _keep_order(model: Model, stage: int, inherited: Orders) -> Orders:
    both = [stage - 1, stage]
    jobs = np.flatnonzero(model.shop.visits[:, both].all(axis=1)).tolist()
    hinted = model.hint.start[:, both].tolist()
    passed = {each: model.end if _is_serial(model, each) else model.start for each in both}

    def precede(job: int, later: int, stages: list[int], literals: list[LiteralT]) -> None:
        for each in stages:
            model.cp.add(passed[each][job, each] <= model.start[later, each]).only_enforce_if(literals)

    kept = set() if model.scope is None else {job for job in jobs if not model.scope.free[job, both].any()}
    for job, later in pairwise(sorted(kept, key=hinted.__getitem__)):
        precede(job, later, both, [])
    orders = {}
    for pair in combinations(jobs, 2):
        if not kept.issuperset(pair):
            model.step()
            a, b = pair
            first = orders[pair] = inherited[pair] if pair in inherited else model.boolean(hinted[a] <= hinted[b])
            stages = [stage] if pair in inherited else both
            present = [~model.dropped[job] for job in pair if job in model.dropped]
            precede(a, b, stages, [first, *present])
            precede(b, a, stages, [~first, *present])
    return orders
