from hfs_opt import Instance
from hfs_opt.core.infeasibility import impossible_window
from hfs_opt.core.shop import Shop
from tests.enumeration import enumerate_optimum
from tests.shops import random_shop


def reason(machines, times, windows):
    stages = [{"name": "A"}, {"name": "B", "machines": machines}, {"name": "C"}]
    jobs = [{"name": "quick", "times": {"A": 1, "C": 1}}, {"name": "slow", "times": {"A": 1, "B": times, "C": 1}}]
    windows = [{"hard": True} | window for window in windows]
    return impossible_window(Shop.of(Instance.from_dict({"stages": stages, "jobs": jobs, "windows": windows})))


def test_names_the_job_the_window_and_the_time_needed():
    assert reason(1, 7.5, [{"from": "A", "to": "C", "limit": 8}]) == (
        "job 'slow' cannot meet the hard window from 'A' to its end at 'C': it needs at least 8.5, and the limit is 8"
    )


def test_a_window_that_just_fits_or_is_soft_proves_nothing():
    assert reason(1, 7, [{"from": "A", "to": "C", "limit": 8}]) is None
    assert reason(1, 7, [{"from": "A", "to": "C", "limit": 1, "hard": False}]) is None


def test_windows_that_each_need_another_machine():
    machines = [{"name": "fast", "setup": {"first": 2, "anticipatory": False}}, {"name": "ready"}]
    no_wait, short = {"from": "A", "to": "B", "limit": 0, "until": "start"}, {"from": "A", "to": "C", "limit": 5}
    times = {"fast": 1, "ready": 9}
    assert reason(machines, times, [no_wait]) is None
    assert reason(machines, times, [short]) is None
    assert "at least 10 within the other hard windows" in reason(machines, times, [no_wait, short])


def test_is_exact_for_one_job_and_never_wrong_for_several():
    proofs = 0
    for seed in range(150):
        jobs = 1 + seed % 2
        instance = random_shop(seed, jobs, 4, 2, {"hard_windows", "setups", "unrelated", "skips", "batches"})
        proven, impossible = bool(impossible_window(Shop.of(instance))), enumerate_optimum(instance) is None
        assert proven == impossible if jobs == 1 else proven <= impossible, seed
        proofs += proven
    assert proofs > 5
