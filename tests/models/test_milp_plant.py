"""Breaks, transport, buffers, now and frozen operations."""

import pytest

from hfs_opt import Instance, UnsupportedError
from hfs_opt.core.shop import Shop
from hfs_opt.models.milp import write_model
from hfs_opt.models.milp.retiming import Decisions, earliest_timetable
from tests.enumeration import enumerate_optimum
from tests.models.milp_support import assert_hint_solves_the_model, model_of, optimal_timetable, solved
from tests.shops import ALL_FEATURES, PLANT_CASE_NAMES, PLANT_FEATURES, case, random_shop

NIGHTS = [{"from": 960, "to": 1440, "every": 1440}]


@pytest.mark.parametrize("name", ["unbroken-1", "replanning-2"])
def test_proves_the_optimum_of_a_case(name):
    instance, optimum = case(name)
    found, objective = solved(instance)
    assert (objective, found.bound) == (optimum["objective"], found.cost)


@pytest.mark.parametrize("name", PLANT_CASE_NAMES)
def test_an_optimal_hint_solves_the_model(name):
    instance, timetable = optimal_timetable(name)
    assert_hint_solves_the_model(Shop.of(instance), timetable)


@pytest.mark.parametrize("seed", range(40))
def test_agrees_with_enumeration(seed):
    always = {sorted(PLANT_FEATURES)[seed % 5]}
    instance = random_shop(seed, *[(3, 2, 2), (3, 3, 1)][seed % 2], features=ALL_FEATURES, always=always)
    found, objective = solved(instance)
    assert objective == enumerate_optimum(instance)
    assert found.settled
    if found.best is not None:
        assert_hint_solves_the_model(Shop.of(instance), found.best)


def shop_with_a_breakdown(objective, spare=("spare",), **rules):
    down = {"name": "down", "breaks": [{"from": 100, "to": 10**8}]}
    stages = [{"name": "A", **rules}, {"name": "B", "machines": [down, *spare]}]
    jobs = [{"name": f"J{at}", "due": 1600, "times": {"A": 300 + at, "B": 400}} for at in range(3)]
    return Instance.from_dict({"stages": stages, "jobs": jobs, "breaks": NIGHTS}).with_objective(objective)


@pytest.mark.parametrize(
    ("objective", "rules", "optimum"),
    [("makespan", {}, 1980), ("tardy_jobs", {}, 1), ("makespan", {"buffer": 0}, 1980)],
)
def test_a_long_breakdown_does_not_enlarge_the_model(objective, rules, optimum):
    instance = shop_with_a_breakdown(objective, **rules)
    found, value = solved(instance)
    assert (value, found.bound) == (optimum, found.cost)
    assert len(model_of(Shop.of(instance), found.best).hinted) < 200


def test_a_model_with_too_many_shifts_is_refused_unbuilt(tmp_path):
    with pytest.raises(UnsupportedError, match=r"too large: .* [\d,]{7} choices of a shift"):
        write_model(Shop.of(shop_with_a_breakdown("makespan", spare=())), tmp_path / "model.lp")


def test_a_schedule_is_kept_when_the_model_for_its_proof_is_too_large():
    found, value = solved(shop_with_a_breakdown("tardy_jobs", buffer=0))
    assert value == 1
    assert "too large" in found.unproven


def test_starts_that_settle_slowly_are_found_from_a_guide():
    # The window leaves B no time to pause. Each round puts A off by one tick, until B starts after the break.
    stages = [{"name": "A"}, {"name": "B", "breaks": [{"from": 1000, "to": 1001}]}]
    windows = [{"from": "A", "to": "B", "limit": 1000, "until": "end", "hard": True}]
    jobs = [{"name": "J", "times": {"A": 1, "B": 1000}}]
    shop = Shop.of(Instance.from_dict({"stages": stages, "jobs": jobs, "windows": windows}))
    assert earliest_timetable(shop, Decisions({(0, 0): [[0]], (1, 1): [[0]]})) is None
    found, objective = solved(shop.instance)
    assert (objective, found.bound) == (2001, found.cost)
