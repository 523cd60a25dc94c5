"""Rebuilds a long job order from the front, for identical machines and makespan.

A move early in an order shifts every later job, so annealing the whole order rarely keeps one. Here the jobs beyond a
horizon are not decoded at all, and the horizon moves on a job at a time.
"""

import numpy as np

from hfs_opt.core.shop import Floats
from hfs_opt.heuristics import tuning
from hfs_opt.heuristics.decoding.decoders import IDENTICAL
from hfs_opt.heuristics.lanes.lookup import lookup_table
from hfs_opt.heuristics.search.annealers import OrderAnnealer
from hfs_opt.heuristics.search.annealing import Budget
from hfs_opt.heuristics.search.rolling_steps import Horizon, anneal_before_horizon
from hfs_opt.heuristics.search.spaces import OrderSpace

_FEWEST_STEPS = 8


def suits_rolling(space: OrderSpace) -> bool:
    """An order that is not much longer than the part in view is annealed as well whole."""
    return space.decoder is IDENTICAL and len(space.jobs) - tuning.JOBS_KEPT_LAST >= 2 * tuning.HORIZON_DEPTH


def roll_horizon(annealer: OrderAnnealer, budget: Budget, share: float, most_steps: float) -> None:
    """Changes the annealer's order, within a share of the budget or so many steps. Its last jobs stay the last."""
    space, stop = annealer.space, min(1, budget.used() + share)
    movable, machine_counts = len(space.jobs) - tuning.JOBS_KEPT_LAST, np.diff(space.shop.first_machine)
    mix = annealer.order_walk.mix._replace(
        swaps=tuning.ROLLING_SWAP_SHARE, near=tuning.ROLLING_NEAR_SHARE, blocks=0.0, cut_width=tuning.ROLLING_CUT_WIDTH
    )
    walk = annealer.order_walk._replace(near=annealer.order_walk.near._replace(jobs=movable), mix=mix)
    annealer.state["temperature"] = tuning.ROLLING_TEMPERATURE * annealer.scale
    steps, began, taken = _FEWEST_STEPS, budget.used(), 0
    begun_with = walk.near.order.copy()
    for jobs in range(tuning.FIRST_HORIZON, movable + 1):
        weights = _stage_weights(space, jobs / len(space.jobs)) / machine_counts
        credits = lookup_table([tuning.WORK_CREDIT * (space.coarse.shortest * weights).sum(axis=1)], np.float32)
        horizon = Horizon(walk.near._replace(jobs=jobs), tuning.HORIZON_DEPTH, weights.repeat(machine_counts), credits)
        anneal_before_horizon(space.lanes, walk, horizon, steps)
        budget.spend(steps)
        taken, used = taken + steps, budget.used()
        if used >= stop + (stop - began) / 2 or used >= 1:
            # An order that is rebuilt only in part has lost its tuned end.
            walk.near.order[:] = begun_with
            break
        affordable = min(most_steps - taken, taken * (stop - used) / max(used - began, 1e-12))
        steps = int(max(_FEWEST_STEPS, min(4 * steps, affordable / max(1, movable - jobs))))
    annealer.state["energy"] = np.inf


def _stage_weights(space: OrderSpace, done: float) -> Floats:
    """Idle time counts most at the busiest stages, and early in the order at the first ones. In units of cost."""
    load = space.coarse.shortest.sum(axis=0) / np.diff(space.shop.first_machine)
    earliness = (1 - done) * np.linspace(1, 0, len(load))
    weights = (1 + tuning.EARLY_STAGE_WEIGHT * earliness) * (load / load.max()) ** tuning.LOAD_EXPONENT
    scaled: Floats = weights / weights.sum() * space.lanes.terms["weight"][0]
    return scaled
