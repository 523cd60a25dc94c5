from fractions import Fraction

import pytest

from hfs_opt import InputError, Instance
from hfs_opt.core.schedule import Schedule
from hfs_opt.core.shop import NO_DUE, NONE, Shop
from hfs_opt.core.timetable import cost_of, to_timetable
from tests.shops import CASE_NAMES, case


def shop_of(stage=None, job=None, **rest):
    stages = [{"name": "a"} | (stage or {}), {"name": "b"}]
    jobs = [{"name": "J", "times": {"a": 2, "b": 3}} | (job or {}), {"name": "K", "times": {"b": 4}}]
    return Shop.of(Instance.from_dict({"stages": stages, "jobs": jobs} | rest))


@pytest.mark.parametrize(
    ("times", "scale", "ticks"),
    [
        ([3, 40.0], 1, [3, 40]),
        ([0.1, 0.7], 10, [1, 7]),
        ([1.005, 0.29], 1000, [1005, 290]),
        ([1e-6, 99999999.999999], 10**6, [1, 99999999999999]),
    ],
)
def test_ticks_are_the_coarsest_power_of_ten_that_holds_every_time(times, scale, ticks):
    shop = Shop.of(Instance.from_matrix([times]))
    assert (shop.scale, shop.times.tolist()) == (scale, [ticks])


@pytest.mark.parametrize(
    "change",
    [
        {"job": {"release": 0.25}},
        {"job": {"due": 0.25}},
        {"stage": {"setup": {"first": {"J": 0.25, "K": 0}}}},
        {"stage": {"machines": [{"name": "m", "setup": {"between": 0.25}}]}},
        {"windows": [{"from": "a", "to": "b", "limit": 0.25}]},
        {"objective": [{"term": "tardy_jobs", "due": 0.25}]},
    ],
)
def test_every_kind_of_time_sets_the_scale(change):
    assert shop_of(**change).scale == 100


def test_weights_do_not_set_the_scale_and_stay_exact():
    shop = shop_of(job={"weight": 0.1}, objective=[{"term": "total_flow_time", "weight": 0.3}])
    assert (shop.scale, shop.terms[0].weights, shop.cost_unit) == (1, (1, 10), Fraction(3, 100))


def test_skipped_stages_and_barred_machines_have_no_time():
    shop = shop_of(stage={"machines": ["x", "y"]}, job={"times": {"a": {"y": 5}}, "due": 9})
    assert shop.times.tolist() == [[0, 5, 0], [0, 0, 4]]
    assert shop.shortest.tolist() == [[5, 0], [0, 4]]
    assert shop.due.tolist() == [9, NO_DUE]


def test_a_machines_setup_replaces_the_stages():
    machines = ["x", {"name": "y", "setup": {"between": 7}}]
    shop = shop_of(stage={"machines": machines, "setup": {"first": 1, "between": {"J": {"K": 5}}}})
    pairs = [(NONE, 0), (0, 1), (1, 0)]
    assert [[shop.setup_time(machine, *pair) for pair in pairs] for machine in (0, 1)] == [[1, 5, 0], [0, 7, 7]]


@pytest.mark.parametrize("times", [[[1e12, 1e-6]], [[1e12] * 2] * 501])
def test_times_that_outgrow_exact_arithmetic_are_refused(times):
    with pytest.raises(InputError, match="too large for their precision"):
        Instance.from_matrix(times)


def test_a_cost_beyond_64_bits_stays_exact():
    shop = shop_of(
        job={"times": {"a": 10**12}, "weight": 10**12}, objective=[{"term": "total_flow_time", "weight": 10**12}]
    )
    schedule = Schedule((("J", "a", "a-1", 0, 10**12), ("K", "b", "b-1", 0, 4)))
    assert cost_of(shop, to_timetable(shop, schedule)) * shop.cost_unit == 10**12 * (10**24 + 4)


@pytest.mark.parametrize("name", CASE_NAMES)
def test_the_cost_of_a_proven_schedule_is_its_objective(name):
    instance, optimum = case(name)
    shop = Shop.of(instance)
    timetable = to_timetable(shop, Schedule.from_dict(optimum))
    assert shop.objective(cost_of(shop, timetable)) == pytest.approx(optimum["objective"], abs=1e-9)
