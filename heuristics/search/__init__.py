"""The `search` method: simulated annealing for every shop of format 1. `docs/search.md` explains it."""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np

from hfs_opt.core.errors import InputError
from hfs_opt.core.instance import Instance
from hfs_opt.core.run import Method, Run
from hfs_opt.core.shop import Shop
from hfs_opt.heuristics.decoding.arrays import shop_arrays
from hfs_opt.heuristics.decoding.encoding import encoding_for_order
from hfs_opt.heuristics.decoding.plain import PLAIN
from hfs_opt.heuristics.random_numbers import new_rng
from hfs_opt.heuristics.search.annealers import EncodingAnnealer, OrderAnnealer
from hfs_opt.heuristics.search.annealing import Budget
from hfs_opt.heuristics.search.lane_rounds import Elites
from hfs_opt.heuristics.search.spaces import OrderSpace
from hfs_opt.heuristics.search.starts import best_start
from hfs_opt.heuristics.search.worker import Worker


def search(run: Run) -> None:
    if run.deadline == math.inf and run.iterations is None:
        raise InputError("search: needs a time limit or an iteration limit, or it might never end")
    if run.found.settled:
        return
    shop = shop_arrays(run.shop)
    start = best_start(run, shop)
    if not run.cancelled.is_set():
        _load_kernels()
    if run.should_stop():
        return
    elites: Elites = {}
    with ThreadPoolExecutor(run.workers, "hfs-opt search") as pool:
        for done in [pool.submit(Worker(run, shop, start, number, elites).work) for number in range(run.workers)]:
            done.result()


@cache
def _load_kernels() -> None:
    """Runs the other kernels once, so that all compiling is over after the first search, whatever its shop."""
    shop = Shop.of(Instance.from_matrix([[1], [2]]))
    space, order = OrderSpace(shop, shop.horizon), np.arange(2)
    EncodingAnnealer(space.exact, encoding_for_order(space.exact, order), new_rng(0)).walk(1)
    OrderAnnealer(space, order, new_rng(0)).insert_all(Budget(Run(shop)))


METHODS = [
    Method(
        name="search",
        source="NEH, then simulated annealing over job orders and single operations",
        features=PLAIN.features,
        remark="any size",
        apply=search,
        takes_start=True,
    )
]
