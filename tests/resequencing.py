"""Starts the resequencing on its own, without the search over job orders before it."""

import numpy as np

from hfs_opt.core.shop import Shop
from hfs_opt.heuristics.decoding.arrays import shop_arrays
from hfs_opt.heuristics.decoding.encoding import encoding_for_order
from hfs_opt.heuristics.decoding.plain import timetable_for
from hfs_opt.heuristics.random_numbers import new_rng
from hfs_opt.heuristics.search.resequencing.annealer import SequenceAnnealer


def first_come_first_served(shop):
    arrays = shop_arrays(shop)
    return timetable_for(arrays, encoding_for_order(arrays, np.arange(shop.job_count)))


def annealer_for(instance, temperature, seed=0):
    shop = Shop.of(instance)
    annealer = SequenceAnnealer(shop, shop_arrays(shop), new_rng(seed))
    annealer.start_from(first_come_first_served(shop))
    annealer.state["temperature"] = temperature * annealer.scale
    return annealer
