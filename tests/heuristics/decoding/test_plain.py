import numpy as np
import pytest

from hfs_opt import Instance, Schedule, check
from hfs_opt.core.shop import Shop
from hfs_opt.core.timetable import cost_of, lost_jobs, to_schedule, to_timetable
from hfs_opt.heuristics.decoding.arrays import shop_arrays
from hfs_opt.heuristics.decoding.plain import interpreted_timetable_for, timetable_for
from hfs_opt.heuristics.decoding.plans import clone, plan_for_order, plan_for_timetable
from tests.shops import CASE_NAMES, case, random_shop


def random_plan(shop, arrays, chance):
    jobs, stages = shop.shortest.shape
    plan = plan_for_order(arrays, chance.permutation(jobs))
    if chance.random() < 0.5:
        plan.sequences[:] = [chance.permutation(jobs) for _ in range(stages)]
        plan.rules["fifo_from"] = chance.integers(1, stages + 1)
    else:
        plan.marks["opens_group"] = chance.random(jobs) < 0.4
    plan.marks["held"], plan.stages["patience"] = chance.random(jobs) < 0.5, chance.random(stages)
    plan.choices["batching"] = chance.integers(0, 3, (jobs, stages))
    plan.choices["jumps"] = chance.random((jobs, stages)) < 0.3
    for job, stage in zip(*np.nonzero(shop.visits & (chance.random((jobs, stages)) < 0.3)), strict=True):
        plan.choices["machine"][job, stage] = chance.choice([m for m in shop.machines(stage) if shop.times[job, m]])
    return plan


def test_any_plan_breaks_no_rule_but_windows():
    for seed in range(300):
        instance = random_shop(seed, jobs=1 + seed % 9, stages=1 + seed % 4, machines=3)
        shop, chance = Shop.of(instance), np.random.default_rng(seed)
        arrays = shop_arrays(shop)
        for _ in range(4):
            timetable = timetable_for(arrays, random_plan(shop, arrays, chance))
            verdict = check(instance, to_schedule(shop, timetable))
            assert {violation.rule for violation in verdict.violations} <= {"window"}, seed
            assert not verdict or verdict.objective == shop.objective(cost_of(shop, timetable)), seed


@pytest.mark.parametrize("seed", range(10))
def test_python_decodes_as_the_machine_code_does(seed):
    shop = Shop.of(random_shop(seed, jobs=6, stages=3))
    arrays = shop_arrays(shop)
    plan = random_plan(shop, arrays, np.random.default_rng(seed))
    assert np.array_equal(interpreted_timetable_for(arrays, clone(plan)), timetable_for(arrays, plan))


@pytest.mark.parametrize("name", CASE_NAMES)
def test_a_plan_can_express_each_proven_optimum(name):
    instance, optimum = case(name)
    shop = Shop.of(instance)
    arrays, timetable = shop_arrays(shop), to_timetable(shop, Schedule.from_dict(optimum))
    plan = plan_for_timetable(arrays, timetable)
    plan.marks["held"] = ~lost_jobs(shop, timetable)
    assert check(instance, to_schedule(shop, timetable_for(arrays, plan))).objective == optimum["objective"]


def test_jobs_that_enter_alone_never_wait_in_a_no_wait_shop():
    document = Instance.from_matrix(np.random.default_rng(0).integers(1, 99, (200, 6)), [2, 1, 3, 2, 4, 2]).to_dict()
    windows = [{"from": f"S{s}", "to": f"S{s + 1}", "limit": 0, "until": "start", "hard": True} for s in range(1, 6)]
    instance = Instance.from_dict(document | {"windows": windows})
    shop = Shop.of(instance)
    arrays = shop_arrays(shop)
    assert check(instance, to_schedule(shop, timetable_for(arrays, plan_for_order(arrays, range(200), 1))))
