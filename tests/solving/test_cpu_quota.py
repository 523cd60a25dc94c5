import math

import pytest

from hfs_opt.solving import arguments
from hfs_opt.solving.cpu_quota import cpu_quota


def version_1(quota):
    return {"cpu/cpu.cfs_quota_us": quota, "cpu/cpu.cfs_period_us": "100000"}


@pytest.mark.parametrize(
    ("membership", "files", "cores"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 1.5),
        ("0::/", {"cpu.max": "max 100000"}, math.inf),
        ("0::/pod/box", {"pod/cpu.max": "200000 100000", "pod/box/cpu.max": "400000 100000"}, 2),
        ("0::/ours", {"theirs/cpu.max": "100000 100000"}, math.inf),
        ("3:cpuset:/\n2:cpu,cpuacct:/docker/abc", version_1("50000"), 0.5),
        ("2:cpu:/", version_1("-1"), math.inf),
    ],
)
def test_the_least_quota_above_the_process_counts(tmp_path, membership, files, cores):
    texts = {"proc/self/cgroup": membership} | {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in texts.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert cpu_quota(tmp_path) == cores


def test_a_system_without_control_groups_has_no_quota(tmp_path):
    assert cpu_quota(tmp_path) == math.inf


@pytest.mark.parametrize(("quota", "workers"), [(0.5, 1), (2.5, 3), (100, 64), (math.inf, 64)])
def test_the_default_workers_keep_to_the_quota(monkeypatch, quota, workers):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(arguments, "cpu_quota", lambda: quota)
    assert arguments.usable_cores() == workers
