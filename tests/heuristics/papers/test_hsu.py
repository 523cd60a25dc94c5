import random

import numpy as np
import pytest

from hfs_opt import Instance, UnsupportedError, generate, solve
from hfs_opt.core.shop import Shop
from hfs_opt.heuristics.papers import hsu
from hfs_opt.heuristics.papers.hsu import Dispatching
from hfs_opt.heuristics.random_numbers import new_rng
from tests.enumeration import enumerate_optimum


def nested(machines, /, *jobs, **second_stage):
    """Jobs as (type, first time, second time). Types count from 1, as in the paper."""
    names = [f"M{number}" for number in range(1, machines + 1)]
    return Instance.from_dict(
        {
            "stages": [{"name": "p", "machines": names}, {"name": "q", **second_stage}],
            "jobs": [
                {"name": f"J{at}", "times": {"p": dict.fromkeys(names[kind - 1 :], p), "q": q}}
                for at, (kind, p, q) in enumerate(jobs)
            ],
        }
    )


def listed(rule, instance):
    shop = Shop.of(instance)
    return rule(shop, hsu.job_types(shop)).tolist()


def operations(instance, method, stage, **settings):
    return {o.job: o for o in solve(instance, method, **settings).schedule if o.stage == stage}


# Five jobs load the machines so that T4 < T5 < T3 < T1 < T2. Then comes one of type 2.
EXAMPLE_1 = nested(5, (5, 2, 9), (4, 1, 8), (3, 3, 7), (2, 5, 6), (1, 4, 5), (2, 1, 1))


@pytest.mark.parametrize(("rule", "machine"), [("TYPE_FIX", 2), ("FIRST_FIT", 3), ("BEST_FIT", 4)])
def test_example_1(rule, machine):
    assert hsu.choose_machine(Dispatching[rule], 1, np.array([4, 5, 3, 1, 2]), new_rng(0)) + 1 == machine


def test_example_1_at_random():
    chosen = {operations(EXAMPLE_1, "hsu:lpt-rd", "p", seed=seed)["J5"].machine for seed in range(40)}
    assert chosen == {"M2", "M3", "M4", "M5"}


@pytest.mark.parametrize(("method", "machine"), [("tf", "M2"), ("ff", "M3"), ("bf", "M4")])
def test_example_1_through_the_method(method, machine):
    assert operations(EXAMPLE_1, f"hsu:lpt-{method}", "p")["J5"].machine == machine


@pytest.mark.parametrize("rule", [Dispatching.FIRST_FIT, Dispatching.BEST_FIT])
def test_only_a_strictly_smaller_load_draws_a_job_away(rule):
    assert hsu.choose_machine(rule, 0, np.array([3, 3, 3]), new_rng(0)) == 0
    assert hsu.choose_machine(rule, 0, np.array([3, 2, 2]), new_rng(0)) == 1


def test_lpt_goes_by_the_second_stage_and_keeps_ties_in_order():
    assert listed(hsu.lpt_list, nested(2, (1, 9, 2), (2, 1, 2), (1, 5, 3))) == [2, 0, 1]


@pytest.mark.parametrize(
    ("jobs", "order"),
    [
        pytest.param([(1, 1, 4), (1, 1, 5)], [1, 0], id="front: the longer second time first"),
        pytest.param([(2, 1, 4), (1, 1, 4)], [1, 0], id="front: the least type first"),
        pytest.param([(1, 5, 1), (1, 4, 1)], [1, 0], id="back: the longer first time last"),
        pytest.param([(2, 4, 1), (1, 4, 1)], [1, 0], id="back: the largest type last"),
        pytest.param([(1, 9, 8), (1, 3, 3)], [1, 0], id="equal times go to the front"),
        pytest.param([(1, 5, 2), (1, 1, 6), (1, 9, 7), (1, 3, 8), (1, 10, 4)], [1, 3, 2, 4, 0], id="no ties"),
    ],
)
def test_johnson_list(jobs, order):
    assert listed(hsu.johnson_list, nested(2, *jobs)) == order


def test_the_common_machine_serves_first_come_first_served():
    second = operations(nested(3, (1, 6, 3), (2, 2, 2), (3, 2, 1)), "hsu:lpt-tf", "q")
    assert {job: operation.start for job, operation in second.items()} == {"J1": 2, "J2": 4, "J0": 6}


@pytest.mark.parametrize(
    ("jobs", "bound"),
    [
        pytest.param([(1, 2, 5), (2, 3, 4)], 2 + 9, id="LB1"),
        pytest.param([(1, 2, 1), (2, 9, 2), (2, 8, 3)], 17 + 2, id="LB2"),
        pytest.param([(1, 1, 1), (2, 5, 9), (2, 6, 9)], 5 + 18, id="LB3"),
        pytest.param([(1, 9, 1), (1, 8, 1)], 8 + 2, id="no job of the last type"),
    ],
)
def test_theorem_2(jobs, bound):
    assert hsu.theorem_2_bound(Shop.of(nested(2, *jobs))) == bound


def test_theorem_2_is_not_claimed_for_a_batch_machine():
    instance = nested(2, (1, 1, 9), (2, 1, 9), machines=[{"name": "oven", "batch": 2}])
    assert solve(instance, "hsu:johnson-ff").lower_bound <= 10


@pytest.mark.parametrize("seed", range(6))
def test_the_optimum_lies_between_the_bound_and_every_method(seed):
    instance = generate("hsu", 4, seed, machines=random.Random(seed).randint(1, 3), decimals=0)
    best = min(solve(instance, method.name).objective for method in hsu.METHODS)
    assert hsu.theorem_2_bound(Shop.of(instance)) <= enumerate_optimum(instance) <= best


@pytest.mark.parametrize(
    ("times", "fault"), [({"M1": 2, "M3": 2}, "cannot use 'M2'"), ({"M2": 2, "M3": 3}, "is slower on 'M3'")]
)
def test_machines_that_are_not_nested_are_refused(times, fault):
    document = nested(3, (1, 2, 2)).to_dict()
    document["jobs"][0]["times"]["p"] = times
    with pytest.raises(UnsupportedError, match=f"nested.*'J0' {fault}"):
        solve(Instance.from_dict(document), "hsu:lpt-ff")
