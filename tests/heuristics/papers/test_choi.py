import numpy as np
import pytest

import hfs_opt.heuristics.papers.choi as choi
from hfs_opt import InputError, Instance, UnsupportedError, generate, solve
from hfs_opt.core.shop import NONE, Shop
from hfs_opt.core.timetable import job_ends
from hfs_opt.heuristics.papers.choi.evaluation import Surrogate, new_timing, retime, score, timetable_of
from hfs_opt.heuristics.papers.choi.neighbourhood import choose_neighbour, forbid, is_admissible, longest_flow
from hfs_opt.heuristics.papers.choi.searches import iterate, worsening
from hfs_opt.heuristics.papers.choi.walk import Settings, new_walk
from tests.shops import case, random_shop

SUPPORTED = {"skips", "releases", "soft_windows", "decimals", "objective"}
NAMES = [method.name for method in choi.METHODS]


def shop_of(times, due, machines=1):
    document = Instance.from_matrix(times, machines).to_dict()
    for job, date in zip(document["jobs"], due, strict=True):
        job["due"] = date
    return Shop.of(Instance.from_dict(document | {"objective": [{"term": "tardy_jobs"}]}))


def timed(shop, orders):
    timing, orders = new_timing(shop), np.array(orders, np.int64)
    retime(timing, orders, 0)
    return timing, orders


def steps(shop, settings, count):
    """The walk after each iteration."""
    timing, walk = new_timing(shop), new_walk(shop, settings, seed=0)
    for _ in range(count):
        if iterate(timing, walk, settings, shop.scale, 1):
            return
        yield walk


def test_start_is_edd_at_every_stage_with_ties_to_the_first_job():
    walk = new_walk(shop_of([[1, 1]] * 4, due=[9, 4, 9, 2]), Settings(False, 0), seed=0)
    assert walk.current.tolist() == [[3, 1, 0, 2]] * 2


def test_each_stage_follows_its_own_order_onto_the_earliest_machine():
    shop = shop_of([[4, 2], [4, 3], [1, 5]], due=[9, 9, 9], machines=2)
    timetable = timetable_of(shop, np.array([[0, 1, 2], [2, 0, 1]]))
    assert timetable.machine.tolist() == [[0, 3], [1, 3], [0, 2]]
    assert timetable.end.tolist() == [[4, 6], [4, 9], [5, 10]]


@pytest.mark.parametrize("seed", range(20))
def test_fast_timing_agrees_with_the_plain_decoder(seed):
    shop = Shop.of(random_shop(seed, jobs=9, stages=3, machines=4, features=SUPPORTED))
    rng = np.random.default_rng(seed)
    timing, orders = timed(shop, [rng.permutation(9) for _ in range(3)])
    assert timing.ready[-1].tolist() == job_ends(shop, timetable_of(shop, orders)).tolist()


def test_surrogate_objectives():
    # The jobs end at 1, 3, 6 and 10: early by 4, on time, late by 2 and late by 5.
    shop = shop_of([[1], [2], [3], [4]], due=[5, 3, 4, 5])
    timing, _ = timed(shop, [[0, 1, 2, 3]])
    assert [score(timing, surrogate, 1) for surrogate in Surrogate] == [(2, 0), (2, 2), (2, 7 / 4), (2, -4 / 4)]


@pytest.mark.parametrize(
    ("second_time", "order", "flow", "position"),
    [
        (2, [2, 0, 1], 42, 2),
        (1, [2, 0, 1], 41, 1),  # A tie goes to the earlier position.
        (1, [0, 1, 2], 9, 0),  # The 32 of the first stage do not count.
    ],
)
def test_insertion_takes_the_longest_flow_after_the_first_stage(second_time, order, flow, position):
    timing, _ = timed(shop_of([[1, 9], [1, second_time], [30, 1]], due=[0, 0, 0]), [[0, 1, 2], order])
    assert timing.longest_flow.tolist() == [32, flow]
    assert longest_flow(timing) == (1, position)


@pytest.mark.filterwarnings("ignore:overflow")
@pytest.mark.parametrize("carried_out", [False, True])
def test_a_tabu_insertion_is_carried_out_only_on_request(carried_out):
    shop = Shop.of(generate("choi", jobs=6, stages=2, first_machines=3, later_machines=1, due_from=0, due_to=0))
    settings = Settings(False, 3, list_size=3, tabu_insertions=carried_out)
    walk = new_walk(shop, settings, seed=0)
    # Insertions have the even numbers.
    walk = walk._replace(state=walk.state.view(np.recarray), tabu=np.arange(0, 2 * 2 * 6 * 6, 2))
    choose_neighbour(new_timing(shop), walk, settings, shop.scale)
    assert walk.chosen_moves[1] == NONE
    assert (walk.trial != walk.chosen).any() == carried_out


def test_tabu_list_forgets_its_oldest_move_and_yields_to_a_new_best():
    walk = new_walk(shop_of([[1]] * 5, due=[0] * 5), Settings(False, 0, list_size=2), seed=0)
    walk = walk._replace(state=walk.state.view(np.recarray))
    for move in (7, 8, NONE, 9):
        forbid(walk.tabu, move)
    assert [is_admissible(walk, 5, move) for move in (7, 8, 9)] == [True, False, False]
    assert is_admissible(walk, 4, 8)


def test_tabu_search_does_not_undo_its_move():
    # The only move makes both jobs late, and taking it back would be no new best.
    walks = steps(shop_of([[2], [3]], due=[2, 2]), Settings(False, 0), 3)
    assert [walk.current.tolist() for walk in walks] == [[[1, 0]]] * 3


def test_annealing_accepts_one_more_tardy_job_at_the_rate_of_its_temperature():
    settings = Settings(True, 0, patience=10**6, cooling=1.0)
    tardy = "".join(str(walk.state["tardy"][0]) for walk in steps(shop_of([[2], [3]], due=[2, 2]), settings, 3000))
    assert tardy.count("12") / tardy.count("1") == pytest.approx(np.exp(-1), abs=0.04)


@pytest.mark.parametrize(
    ("settings", "changes"),
    [(Settings(True, 3), [-8, 0.5]), (Settings(True, 3, count_first=True), [1, 0.5]), (Settings(True, 0), [1, 0])],
)
def test_delta_is_the_change_in_the_surrogate(settings, changes):
    assert [worsening(settings, (3, 9.0), (4, 1.0)), worsening(settings, (3, 1.0), (3, 1.5))] == changes


def test_annealing_cools_after_each_epoch_and_stops_after_500_idle_iterations():
    *_, walk = steps(shop_of([[2], [3]], due=[2, 2]), Settings(True, 0), 1000)
    assert walk.state["iterations"] == 500
    assert walk.state["temperature"] == pytest.approx(0.99**24)


@pytest.mark.parametrize("all_interchanges", [False, True])
@pytest.mark.parametrize("anneals", [False, True])
def test_the_walk_knows_its_true_number_of_tardy_jobs(anneals, all_interchanges):
    shop = Shop.of(generate("choi", jobs=15, stages=4, seed=1, due_from=0.5, due_to=0.8))
    counts = [
        (walk.state["tardy"][0], (job_ends(shop, timetable_of(shop, walk.current)) > shop.due).sum())
        for walk in steps(shop, Settings(anneals, 3, all_interchanges=all_interchanges), 100)
    ]
    assert all(believed == true for believed, true in counts)
    assert len(set(counts)) > 1


@pytest.mark.parametrize("name", ["tardy-jobs-1", "tardy-jobs-2"])
def test_results_lie_between_edd_and_the_optimum(name):
    instance, optimum = case(name)
    for method in NAMES:
        result = solve(instance, method, time_limit=None)
        edd = next(step.objective for step in result.history if step.objective is not None)
        assert optimum["objective"] <= result.objective <= edd


def test_a_seed_gives_one_result_however_the_work_is_portioned(monkeypatch):
    instance = generate("choi", jobs=20, seed=2, due_from=0.5, due_to=0.8)
    whole, other = (solve(instance, "choi:sa3", seed=seed, time_limit=None).schedule for seed in (1, 2))
    monkeypatch.setattr(choi, "_OPERATIONS_PER_CALL", 1)
    assert solve(instance, "choi:sa3", seed=1, time_limit=None).schedule == whole != other


@pytest.mark.parametrize("seed", range(40))
def test_any_supported_shop_gets_a_checked_schedule(seed):
    document = random_shop(seed, jobs=1 + seed % 7, stages=1 + seed % 3, machines=3, features=SUPPORTED).to_dict()
    document["jobs"][0]["due"] = 1
    assert solve(Instance.from_dict(document), NAMES[seed % 8], time_limit=None).schedule is not None


@pytest.mark.parametrize(
    ("stage", "job", "cause"),
    [
        ({}, {"due": None}, "needs due dates"),
        ({"setup": {"first": 2}}, {}, "does not support setups"),
        ({"keep_order": True}, {}, "does not support keep_order"),
        ({"machines": [{"name": "oven", "batch": 2}]}, {}, "does not support batches"),
        ({"machines": 2}, {"times": {"B": {"B-1": 3}}}, "does not support unrelated machines"),
    ],
)
def test_refusals(stage, job, cause):
    jobs = [{"name": name, "due": 5, "times": {"A": 1, "B": 2}} | job for name in "xy"]
    instance = Instance.from_dict({"stages": [{"name": "A"}, {"name": "B"} | stage], "jobs": jobs})
    with pytest.raises(UnsupportedError, match=cause):
        solve(instance, "choi:ts3")


@pytest.mark.parametrize(("option", "value"), [("list_size", 0), ("cooling", 1.5), ("temperature", "nan")])
def test_bad_options(option, value):
    with pytest.raises(InputError, match=f"option {option}: must be above 0"):
        solve(case("tardy-jobs-1")[0], "choi:sa3", options={option: value})
