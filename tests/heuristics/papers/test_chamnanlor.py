import pytest

from hfs_opt import Instance, generate, solve
from hfs_opt.core.shop import Shop
from hfs_opt.heuristics.papers import chamnanlor


def shop_of(stages, *times, families="", **document):
    """Each lot as its times at the stages."""
    names = [f"S{at}" for at in range(len(stages))]
    jobs = [{"name": f"L{at}", "times": dict(zip(names, row, strict=True))} for at, row in enumerate(times)]
    for job, family in zip(jobs, families, strict=False):
        job["family"] = family
    named = [{"name": name, **stage} for name, stage in zip(names, stages, strict=True)]
    return Shop.of(Instance.from_dict({"stages": named, "jobs": jobs, **document}))


def oven(batch, **stage):
    return {"machines": [{"name": "oven", "batch": batch}], **stage}


def test_the_bottleneck_has_the_least_capacity():
    # Lots per unit of time: 1/3, 4/10 and 2/7.
    assert chamnanlor.bottleneck(shop_of([{}, oven(4), {"machines": 2}], *4 * [(3, 10, 7)])) == 2
    assert chamnanlor.bottleneck(shop_of([{}, oven(2), {"machines": 2}], *4 * [(3, 10, 7)])) == 1


def test_mhfs_feeds_the_bottleneck_its_shortest_lots_first():
    assert chamnanlor.mhfs(shop_of([{}, {}], (1, 9), (3, 5), (2, 7))) == [[1, 2, 0]]


def test_the_least_flexible_machine_of_the_bottleneck_chooses_first():
    # "narrow" takes L0 and "wide" L1, then L2. Had "wide" chosen first it would have had L0, and "narrow" L2.
    stages = [{}, {"machines": ["wide", "narrow"]}]
    assert chamnanlor.mhfs(shop_of(stages, (1, 5), (1, {"wide": 6}), (1, 7)), group_lots=False) == [[1, 0, 2]]


def test_mhfs_feeds_one_group_of_the_bottleneck_after_the_other():
    stages = [{}, {"machines": ["wide", "narrow"]}]
    shop = shop_of(stages, (1, {"wide": 6}), (1, {"narrow": 9}), (1, {"wide": 5}), (1, {"narrow": 8}), (1, {"wide": 7}))
    assert chamnanlor.mhfs(shop) == [[3, 1, 2, 0, 4]]
    assert chamnanlor.mhfs(shop, group_lots=False) == [[2, 3, 0, 1, 4]]


def test_mhfs_balances_the_first_stage_within_what_a_lot_may_use():
    stages = [{"machines": ["a", "b"]}, {}]
    assert chamnanlor.mhfs(shop_of(stages, (5, 10), (2, 11), (2, 12), ({"a": 1}, 13), (1, 14))) == [[0, 3], [1, 2, 4]]


@pytest.mark.parametrize(
    ("stage", "order"),
    [
        pytest.param({}, [0, 2, 1, 3], id="single: SPT"),
        pytest.param({"keep_order": True}, [0, 1, 2, 3], id="permutation"),
    ],
)
def test_a_single_machine_s_rule(stage, order):
    shop = shop_of([{}, stage], (1, 9), (1, 3), (1, 2), (1, 4))
    assert chamnanlor.schedule_queues(shop, [[0, 1, 2, 3]]).start[:, 1].argsort().tolist() == order


@pytest.mark.parametrize(
    ("first_time", "order"),
    [pytest.param(20, [0, 1, 3, 2], id="common: LPT"), pytest.param({"a": 20}, [0, 1, 2, 3], id="restricted: arrival")],
)
def test_parallel_machines_rule(first_time, order):
    shop = shop_of([{}, {"machines": ["a", "b"]}], (1, first_time), (1, 9), (1, 2), (1, 4))
    assert chamnanlor.schedule_queues(shop, [[0, 1, 2, 3]]).start[:, 1].argsort().tolist() == order


def test_of_idle_machines_the_one_that_has_worked_least_is_taken():
    shop = shop_of([{}, {"machines": 2}], (9, 3), (9, 1), (9, 1), (9, 1))
    assert chamnanlor.schedule_queues(shop, [[0, 1, 2, 3]]).machine[:, 1].tolist() == [1, 2, 2, 2]


def test_batches_end_with_their_longest_lot():
    shop = shop_of([oven(2), oven(3)], (2, 6), (4, 5), (3, 1))
    assert chamnanlor.schedule_queues(shop, [[0, 1, 2]]).end.tolist() == [[4, 10], [4, 10], [7, 11]]


def test_a_batch_keeps_to_one_family_where_it_must():
    shop = shop_of([oven(3), oven(3, batch_by_family=True)], (1, 2), (1, 3), (1, 4), families="ABA")
    assert chamnanlor.schedule_queues(shop, [[0, 1, 2]]).end[:, 1].tolist() == [5, 8, 5]


@pytest.mark.parametrize(("limit", "queue"), [(15, [0, 1, 2]), (14, [2, 0, 1]), (9, [1, 2, 0])])
def test_pljf_pulls_the_lost_lots_to_the_front(limit, queue):
    # Under MHFS the lots stay 4, 10 and 15 in the window.
    shop = shop_of([{}, {}], (1, 4), (1, 7), (3, 8), windows=[{"from": "S0", "to": "S1", "limit": limit}])
    assert chamnanlor.pljf(shop) == [queue]


def test_mojo_turns_the_order_round_on_each_recipe_s_even_machines():
    recipe_a, recipe_b = {"a1": 1, "a2": 1}, {"b1": 1}
    lots = [(recipe_a, time) for time in (2, 8, 4, 6)] + [(recipe_b, 3), (recipe_b, 5)]
    assert chamnanlor.mojo(shop_of([{"machines": ["a1", "b1", "a2"]}, {}], *lots)) == [[1, 2], [5, 4], [0, 3]]


def test_lost_lots_are_reported():
    result = solve(generate("chamnanlor", 20, window=0), "chamnanlor:mhfs")
    assert {term.term: term.value for term in result.terms}["lost_jobs"] == 20
