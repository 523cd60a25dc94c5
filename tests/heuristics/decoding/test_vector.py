"""The vector decoders against the plain one."""

import numpy as np
import pytest

from hfs_opt import Instance, check
from hfs_opt.core.shop import Shop
from hfs_opt.core.timetable import cost_of, to_schedule
from hfs_opt.heuristics.lanes.numba_type import LANES
from hfs_opt.heuristics.random_numbers import new_rng
from hfs_opt.heuristics.search.annealers import OrderAnnealer
from hfs_opt.heuristics.search.neighbours import COST, make_move
from hfs_opt.heuristics.search.spaces import OrderSpace
from tests.shops import FEATURES, random_shop


def scored_neighbours(instance, seed, overriding, mirrored=False):
    """The cost in each lane of a step in the middle of a hot walk, with that lane's exact timetable."""
    shop = Shop.of(instance)
    space = OrderSpace(shop, shop.horizon, mirrored)
    annealer = OrderAnnealer(space, np.random.default_rng(seed).permutation(shop.job_count), new_rng(seed), overriding)
    annealer.state["temperature"] = 1e9
    annealer.walk(60)
    annealer.state["energy"], annealer.state["temperature"] = -1e30, 0  # Nothing is accepted from here on.
    annealer.walk(3)
    for lane in range(0, LANES, 3):
        order, table = annealer._order.copy(), annealer._overrides.table.copy()
        make_move(annealer._near.moves, annealer._overrides.trials, lane, order, table)
        yield annealer._near.scores[COST, lane], space.timetable(order, table), space.step


def identical_shop(seed, jobs, scale=1):
    rng = np.random.default_rng(seed)
    stages = 1 + seed % 5
    return Instance.from_matrix(rng.integers(1, 12 * scale, (jobs, stages)), rng.integers(1, 9, stages))


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("overriding", [False, True])
def test_identical_machines(overriding, mirrored):
    for seed, jobs in enumerate([1, 2, 3, 4, 5, 8, 13, 31, 32, 33, 40, 50, 64, 65, 70, 130, 257, 800]):
        instance = identical_shop(seed, jobs)
        for cost, timetable, _ in scored_neighbours(instance, seed, overriding, mirrored):
            assert cost == timetable.end.max(), jobs
        assert check(instance, to_schedule(Shop.of(instance), timetable)).objective == cost


@pytest.mark.parametrize("overriding", [False, True])
def test_general_shops(overriding):
    features = FEATURES - {"batches", "soft_windows", "hard_windows"}
    for seed in range(120):
        instance = random_shop(seed, jobs=1 + seed % 40, stages=1 + seed % 4, machines=4, features=features)
        shop = Shop.of(instance)
        if shop.terms:
            for cost, timetable, _ in scored_neighbours(instance, seed, overriding):
                assert cost == cost_of(shop, timetable), seed
            assert check(instance, to_schedule(shop, timetable))


@pytest.mark.parametrize("objective", ["makespan", "total_flow_time"])
@pytest.mark.parametrize(("jobs", "scale"), [(20, 10**4), (20, 10**10), (1500, 10**3), (1500, 10**8)])
def test_large_times_are_rounded_up_a_little_and_never_overflow(jobs, scale, objective):
    instance = identical_shop(3, jobs, scale).with_objective(objective)
    shop = Shop.of(instance)
    for cost, timetable, step in scored_neighbours(instance, 0, overriding=True):
        assert step > 1
        assert 0.98 * cost <= cost_of(shop, timetable) <= cost * 1.0001
    assert check(instance, to_schedule(shop, timetable))
