import pytest

from hfs_opt import Instance
from hfs_opt.experiments.benchmarks.peers import main, run_peer
from tests.enumeration import enumerate_optimum
from tests.shops import CASES, FEATURES, case, random_shop

pytest.importorskip("pyjobshop")


def test_an_exact_peer_model_has_the_shops_optimum():
    exact = 0
    for seed in range(60):
        document = random_shop(seed, 3, 2, 2, FEATURES - {"batches", "soft_windows"}).to_dict()
        terms = document.get("objective", [{"term": "makespan"}])
        document["objective"] = [{"term": term["term"], "weight": term.get("weight", 1)} for term in terms]
        instance = Instance.from_dict(document)
        result = run_peer(instance, 60, workers=1)
        if result.remark.startswith("exact"):
            assert result.objective == enumerate_optimum(instance), seed
            exact += 1
    assert exact > 20


def test_a_relaxed_model_is_labelled_and_its_schedule_retimed():
    stages = [{"name": "A"}, {"name": "B", "setup": {"between": 3, "anticipatory": False}}]
    jobs = [{"name": name, "times": {"A": 5, "B": 1}} for name in "XY"]
    result = run_peer(Instance.from_dict({"stages": stages, "jobs": jobs}), 60, workers=1)
    assert result.objective == 14
    assert result.remark == "relaxed: setups may precede the job; 11 before retiming by our rules"


def test_what_the_peer_cannot_model_is_named():
    assert run_peer(case("batches-and-windows-1")[0], 60, workers=1) == (None, None, "cannot model batches")


def test_prints_a_row_for_each_file(capsys):
    main([str(CASES / "fixed-order-2.json"), "--time-limit", "60", "--workers", "1"])
    cells = capsys.readouterr().out.splitlines()[-1].strip("| ").split(" | ")
    assert (cells[2], cells[5], cells[7]) == ("335", "335", "tie")
