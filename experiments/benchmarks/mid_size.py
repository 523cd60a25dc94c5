"""Invented shops of the size at which proofs end: three stages with 2, 3 and 2 machines, and times from 1 to 99."""

from random import Random
from typing import Any

from hfs_opt import Instance

KINDS = ("batches", "setups", "tardy-jobs", "total-flow-time", "total-tardiness", "windows")
SIZES = (10, 15, 20, 30)


def mid_size_shop(kind: str, job_count: int, seed: int) -> Instance:
    rng = Random(f"{kind} {job_count} {seed}")
    stages: list[dict[str, Any]] = [{"name": f"S{at}", "machines": count} for at, count in enumerate((2, 3, 2))]
    jobs: list[dict[str, Any]] = [
        {"name": f"J{at}", "times": {stage["name"]: rng.randint(1, 99) for stage in stages}} for at in range(job_count)
    ]
    document: dict[str, Any] = {"stages": stages, "jobs": jobs}
    if kind == "batches":
        stages[1] |= {"machines": [{"name": "oven", "batch": 4}], "batch_by_family": True}
        for job in jobs:
            job["family"], job["times"]["S1"] = rng.choice("ABC"), rng.randint(60, 120)
    elif kind == "setups":
        names = [job["name"] for job in jobs]
        for stage in stages:
            stage["setup"] = {"between": {a: {b: rng.randint(1, 50) for b in names if b != a} for a in names}}
    elif kind == "windows":
        short_wait = {"limit": 10, "until": "start", "hard": True}
        document["windows"] = [{"from": f"S{at}", "to": f"S{at + 1}"} | short_wait for at in range(2)]
    else:
        document["objective"] = [{"term": kind.replace("-", "_")}]
        for job in jobs:
            job["due"] = sum(job["times"].values()) + rng.randint(0, 15 * job_count)
    return Instance.from_dict(document)
