from itertools import permutations

import numpy as np
import pytest

from hfs_opt import Instance, UnsupportedError, generate, solve
from hfs_opt.core.run import Run
from hfs_opt.core.shop import Shop
from hfs_opt.core.timetable import cost_of, job_ends
from hfs_opt.heuristics.papers.johnson import johnson_order
from hfs_opt.heuristics.papers.jungwattanakit import IMPROVEMENTS, METHODS, RULES, construct, rules
from hfs_opt.heuristics.papers.jungwattanakit.representatives import operating_times
from hfs_opt.heuristics.papers.jungwattanakit.sequencer import Sequencer
from hfs_opt.heuristics.papers.jungwattanakit.tardy_job_moves import improve, left_and_right
from hfs_opt.heuristics.random_numbers import new_rng
from tests.shops import FEATURES, case, random_shop

#             A          B          C          D
FLOW_SHOP = [[5, 9, 3], [2, 4, 8], [7, 1, 6], [4, 6, 5]]


def shop_of(times, machines=1, objective="makespan", **fields):
    document = Instance.from_matrix(times, machines).to_dict()
    for field, values in fields.items():
        for job, value in zip(document["jobs"], values, strict=True):
            job.update({} if value is None else {field: value})
    return Shop.of(Instance.from_dict(document).with_objective(objective))


def letters(sequence):
    return "".join("ABCDEF"[job] for job in sequence)


def jobs(text):
    return np.array(["ABCDEF".index(letter) for letter in text], np.int64)


def sequences(rule, shop):
    return [letters(sequence) for sequence in RULES[rule].sequences(shop, shop.shortest.astype(float))]


def test_johnson():
    # Shorter first stage: A (3), C (1), by rising first time. The rest by falling second time: E (5), D (4), B (2).
    assert letters(johnson_order(np.array([3, 5, 1, 6, 7]), np.array([6, 2, 2, 4, 5]))) == "CAEDB"
    # A has equal times, and so goes behind B and C, which tie.
    assert letters(johnson_order(np.array([1, 4, 4]), np.array([1, 5, 9]))) == "BCA"


def test_johnson_is_optimal_on_two_machines():
    times = np.random.default_rng(0).integers(1, 20, (5, 2))
    sequencer = Sequencer(Run(shop_of(times.tolist())))
    optimum = min(sequencer.rate(np.array(order, np.int64)).cost for order in permutations(range(5)))
    assert sequencer.rate(johnson_order(*times.T)).cost == optimum


def test_palmer():
    # Weights −2, 0, 2 give the slopes −4, 12, −2, 2.
    assert sequences("pal", shop_of(FLOW_SHOP)) == ["BDCA"]
    # Weights −3, −1, 1, 3 give 2 and 3: the inner stages count less.
    assert sequences("pal", shop_of([[1, 1, 3, 1], [1, 1, 1, 2]])) == ["BA"]


def test_campbell_dudek_smith():
    # One stage each: (5, 3) (2, 8) (7, 6) (4, 5). Two each: (14, 12) (6, 12) (8, 7) (10, 11).
    assert sequences("cds", shop_of(FLOW_SHOP)) == ["BDCA", "BDAC"]
    # Both makespans are 30, so the first is kept.
    best = construct(Sequencer(Run(shop_of(FLOW_SHOP))), RULES["cds"])
    assert (letters(best.sequence), best.cost) == ("BDCA", 30)


def test_gupta():
    # The slopes are −1/12, 1/6, −1/7 and 1/10.
    assert sequences("gup", shop_of(FLOW_SHOP)) == ["BDAC"]
    # Equal first and last times take the minus sign: −1/2 against −1/9.
    assert sequences("gup", shop_of([[1, 1, 1], [6, 5, 4]])) == ["BA"]


def test_dannenbring():
    # Weights 3, 2, 1 and 1, 2, 3 give (36, 32) (22, 34) (29, 27) (29, 31).
    assert sequences("dan", shop_of(FLOW_SHOP)) == ["BDAC"]


def test_neh():
    sequencer = Sequencer(Run(shop_of(FLOW_SHOP)))
    # The totals are 17, 14, 14 and 15.
    assert sequences("neh", sequencer.run.shop) == ["ADBC"]
    steps = [{"DA": 22, "AD": 25}, {"BDA": 24, "DBA": 26, "DAB": 31}, {"CBDA": 31, "BCDA": 31, "BDCA": 30, "BDAC": 30}]
    for makespans in steps:
        assert {order: sequencer.rate(jobs(order)).cost for order in makespans} == makespans
    assert letters(construct(sequencer, RULES["neh"]).sequence) == "BDCA"


@pytest.mark.parametrize(
    ("rule", "expected"),
    [("spt", "BCDA"), ("lpt", "ADBC"), ("erd", "CADB"), ("edd", "BDAC"), ("mst", "BADC"), ("sp", "ABDC")],
)
def test_dispatching_rules(rule, expected):
    # The totals are 17, 14, 14, 15; the slacks 11, 10, none, 12; per time 0.65, 0.71, none, 0.8.
    assert sequences(rule, shop_of(FLOW_SHOP, release=[1, 5, 0, 1], due=[28, 24, None, 27])) == [expected]


@pytest.mark.parametrize(
    ("objective", "expected"), [("makespan", "ABC"), ("tardy_jobs", "CBA"), ("0.5*makespan+0.5*tardy_jobs", "BCA")]
)
def test_hse_moves_from_edd_to_spt(objective, expected):
    # Relative times 0.3, 0.4, 1 and relative due dates 1, 0.5, 0.2 average to 0.65, 0.45, 0.6.
    assert sequences("hse", shop_of([[3], [4], [10]], objective=objective, due=[100, 50, 20])) == [expected]


@pytest.mark.parametrize("rule", RULES)
def test_ties_go_to_the_first_job(rule):
    assert set(sequences(rule, shop_of([[2, 3, 4]] * 3, due=[9] * 3))) == {"ABC"}


def test_nine_representatives():
    # A's standard time of 60 at speeds 0.75 and 1.25 is 60 at their mean. Its setups are 2 and 8.
    setup = {"first": 50, "between": {"B": {"A": 2}, "C": {"A": 8}}}
    instance = Instance.from_dict(
        {
            "stages": [{"name": "S", "machines": ["slow", "fast"], "setup": setup}],
            "jobs": [{"name": name, "times": {"S": {"slow": 80, "fast": 48}}} for name in "ABC"],
        }
    )
    sequencer = Sequencer(Run(Shop.of(instance)))
    expected = [time + setup for time in (80, 48, 60) for setup in (2, 8, 5)]
    assert operating_times(sequencer.run.shop, sequencer.arrays)[:, 0, 0].tolist() == expected


@pytest.mark.parametrize("objective", ["makespan", "tardy_jobs"])
def test_fifo_when_it_is_better_or_as_good(objective):
    shop = shop_of([[3, 1], [1, 2]], machines=[2, 1], objective=objective, due=[99, 99])
    assert Sequencer(Run(shop)).timetable(jobs("AB")).start[:, 1].tolist() == [3, 1]


def test_permutation_rule_when_it_is_better():
    # Under FIFO, B would hold the second stage until 6 and make A late.
    shop = shop_of([[3, 1], [1, 5]], machines=[2, 1], objective="tardy_jobs", due=[4, 99])
    timetable = Sequencer(Run(shop)).timetable(jobs("AB"))
    assert timetable.start[:, 1].tolist() == [3, 4]
    assert timetable.machine[:, 0].tolist() == [0, 1]


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("way", ["asm", "api"])
def test_improvement_takes_the_best_move_of_a_tardy_job(seed, way, monkeypatch):
    monkeypatch.setattr("hfs_opt.heuristics.papers.jungwattanakit.sequencer._WORK_PER_CALL", 50)
    shop = Shop.of(generate("jungwattanakit", jobs=6, seed=seed))
    sequencer = Sequencer(Run(shop))
    start = construct(sequencer, RULES["lpt"])
    tardy, order = job_ends(shop, sequencer.timetable(start.sequence)) > shop.due, start.sequence.tolist()
    neighbours = [order]
    for source, target in permutations(range(6), 2):
        if tardy[order[source]]:
            moved = order.copy()
            if way == "api":
                moved[source], moved[target] = moved[target], moved[source]
            else:
                moved.insert(target, moved.pop(source))
            neighbours.append(moved)
    least = min(cost_of(shop, sequencer.timetable(np.array(moved, np.int64))) for moved in neighbours)
    assert improve(sequencer, start, IMPROVEMENTS[way]).cost == least


def test_two_random_positions_lie_left_and_right():
    rng = new_rng(0)
    assert {tuple(left_and_right(rng, 2, 5)) for _ in range(60)} == {(0, 3), (0, 4), (1, 3), (1, 4)}
    assert left_and_right(rng, 0, 2).tolist() == [1]


@pytest.mark.parametrize("name", ["unrelated-setups-1", "unrelated-setups-2"])
def test_improvements_lie_between_their_start_and_the_optimum(name):
    instance, optimum = case(name)
    value = {method.name.partition(":")[2]: objective_of(method, instance) for method in METHODS}
    assert len(value) == 72
    for rule in RULES:
        assert value[rule] >= value[f"{rule}+2sm"] >= value[f"{rule}+asm"] >= optimum["objective"] - 1e-9
        assert value[rule] >= value[f"{rule}+2pi"] >= value[f"{rule}+api"] >= optimum["objective"] - 1e-9
        assert value[f"i{rule}"] == value[f"{rule}+api"]


def objective_of(method, instance):
    return solve(instance, method.name, time_limit=None).objective


@pytest.mark.parametrize("seed", range(72))
def test_any_shop_gets_a_checked_schedule(seed):
    instance = random_shop(seed, jobs=8, stages=3, machines=3, features=FEATURES - {"hard_windows"})
    for method in (METHODS[seed].name, "jungwattanakit:neh+asm"):
        assert solve(instance, method, time_limit=None).schedule is not None


def test_a_stopped_neh_still_holds_every_job():
    run = Run(shop_of(FLOW_SHOP))
    run.cancelled.set()
    assert letters(rules.insert_one_by_one(Sequencer(run), jobs("ADBC"))) == "ADBC"


@pytest.mark.parametrize(
    ("rule", "instance", "cause"),
    [
        ("edd", Instance.from_matrix(FLOW_SHOP), "needs due dates"),
        ("icds", Instance.from_matrix([[1], [2]]), "two or more stages"),
        ("neh", case("no-wait-1")[0], "hard windows"),
    ],
)
def test_refusals(rule, instance, cause):
    with pytest.raises(UnsupportedError, match=cause):
        solve(instance, f"jungwattanakit:{rule}")
