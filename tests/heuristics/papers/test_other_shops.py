"""The methods of Lin and Liao, Hsu and Chamnanlor on shops that are not their own: a checked schedule, or a refusal."""

import pytest

from hfs_opt import Instance, UnsupportedError, check, generate, solve
from hfs_opt.heuristics.papers import chamnanlor, hsu, lin_liao
from tests.shops import CASE_NAMES, FEATURES, case, random_shop

METHODS = {"lin-liao": lin_liao.METHODS, "hsu": hsu.METHODS, "chamnanlor": chamnanlor.METHODS}
OWN_CASES = {"lin-liao": "label-line", "hsu": "nested-machines", "chamnanlor": "batches-and-windows"}


@pytest.mark.filterwarnings("ignore::hfs_opt.Notice")
@pytest.mark.parametrize(
    ("paper", "left_out"),
    [
        ("lin-liao", {"skips", "keep_order", "hard_windows"}),
        ("hsu", {"skips", "keep_order", "hard_windows", "unrelated"}),
        ("chamnanlor", {"hard_windows"}),
    ],
)
def test_any_mix_of_features_gives_a_checked_schedule_or_a_refusal(paper, left_out):
    solved = 0
    for seed in range(200):
        stages = 1 + seed % 4 if paper == "chamnanlor" else 2
        instance = random_shop(seed, 1 + seed % 9, stages, 3, FEATURES - left_out if seed % 5 else FEATURES)
        try:
            result = solve(instance, METHODS[paper][seed % len(METHODS[paper])].name)
        except UnsupportedError:
            continue
        if result.status != "infeasible":
            assert check(instance, result), seed
            solved += 1
    assert solved > 40


@pytest.mark.parametrize("paper", METHODS)
def test_no_method_is_below_a_proven_optimum(paper):
    cases = [case(name) for name in CASE_NAMES if name.startswith(OWN_CASES[paper])]
    optima = [(instance, optimal["objective"]) for instance, optimal in cases]
    generated = generate(paper, 4, **({"tightness": 0.4} if paper == "lin-liao" else {}))
    exact = solve(generated, "cpsat", start=METHODS[paper][0].name, workers=1, time_limit=None)
    assert exact.status == "optimal"
    for instance, optimum in [*optima, (generated, exact.objective)]:
        assert min(solve(instance, method.name).objective for method in METHODS[paper]) >= optimum


def changed(second_stage=(), **document):
    plain = Instance.from_matrix([[1, 2], [3, 4]]).to_dict()
    plain["stages"][1].update(second_stage)
    return Instance.from_dict(plain | document)


FROZEN = {"job": "J1", "stage": "S1", "machine": "S1-1", "start": 0, "end": 1}
HARD_WINDOW = changed(windows=[{"from": "S1", "to": "S2", "limit": 9, "hard": True}])


@pytest.mark.parametrize("method", ["lin-liao:current", "lin-liao:gd-spt", "hsu:johnson-bf"])
@pytest.mark.parametrize(
    ("instance", "cause"),
    [
        (Instance.from_matrix([[1, 2, 3]]), "exactly 2 stages, but the instance has 3"),
        (Instance.from_matrix([[1, 2]], machines=2), "a single machine at stage 'S.', but it has 2"),
        (Instance.from_matrix([[1, 2], [3, 0]]), "does not support skipped stages"),
        (changed({"keep_order": True}), "does not support keep_order"),
        (HARD_WINDOW, "hard windows"),
    ],
)
def test_a_refusal_says_what_is_missing(method, instance, cause):
    with pytest.raises(UnsupportedError, match=cause):
        solve(instance, method)


def test_chamnanlor_refuses_hard_windows():
    with pytest.raises(UnsupportedError, match="hard windows"):
        solve(HARD_WINDOW, "chamnanlor:mojo")


@pytest.mark.parametrize(
    "method", ["lin-liao:tst-fifo", "hsu:lpt-ff", "jungwattanakit:neh", "choi:ts3", "chamnanlor:mhfs"]
)
@pytest.mark.parametrize(
    ("rule", "cause"),
    [({"breaks": [{"from": 2, "to": 3}]}, "breaks"), ({"now": 1, "frozen": [FROZEN]}, "frozen")],
)
def test_a_plants_rule_is_refused_by_name(method, rule, cause):
    with pytest.raises(UnsupportedError, match=f"does not support .*{cause}"):
        solve(changed(**rule), method)
