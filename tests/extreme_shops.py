"""Seeded random shops with numbers that strain a solver: forbidding times, far dates, fine decimals, uneven weights."""

import random

from hfs_opt import Instance
from tests.shops import FEATURES, random_shop


def extreme_shop(seed, jobs=3, stages=2, machines=2, features=FEATURES, kind=None):
    """A `random_shop` made extreme in one way. Without a `kind`, the seeds take the kinds in turn."""
    rng, document = random.Random(seed), random_shop(seed, jobs, stages, machines, features).to_dict()
    huge = rng.choice([99_999, 999_999, 10**7, 99_999_999, 1_700_000_000, 10**10])
    _CHANGES[kind or KINDS[seed % len(KINDS)]](document, rng, huge)
    return Instance.from_dict(document)


def _forbid_setups(document, rng, huge):
    table = {a: {b: huge if rng.random() < 0.4 else rng.randint(0, 8) for b in "ABC" if a != b} for a in "ABC"}
    first = {family: huge if rng.random() < 0.15 else rng.randint(0, 4) for family in "ABC"}
    rng.choice(document["stages"])["setup"] = {"first": first, "between": table, "anticipatory": rng.random() < 0.5}


def _forbid_machines(document, rng, huge):
    for job, stage in _operations(document):
        times, names = job["times"][stage["name"]], _machine_names(stage)
        times = times if isinstance(times, dict) else dict.fromkeys(names, times)
        allowed = rng.choice(list(times))
        job["times"][stage["name"]] = times | {name: huge for name in names if name != allowed and rng.random() < 0.6}


def _lengthen_an_operation(document, rng, huge):
    for job, stage in rng.sample(_operations(document), 1):
        job["times"][stage["name"]] = huge + rng.randint(0, 9)


def _start_late(document, _, huge):
    for job in document["jobs"]:
        job["release"] = job.get("release", 0) + huge
    for holder in (*document["jobs"], *document.get("objective", ())):
        if "due" in holder:
            holder["due"] += huge


def _move_a_job(document, rng, huge):
    rng.choice(document["jobs"])[rng.choice(["release", "due"])] = huge


def _enlarge_the_unit(document, rng, _):
    factor = rng.choice([60_000, 10**6, 10**8])
    _change_times(document, lambda time: time * factor)


def _add_decimals(document, rng, _):
    step = 10 ** -rng.randint(3, 6)
    _change_times(document, lambda time: time and round(time + step * rng.randint(0, 2), 6))


def _spread_weights(document, rng, _):
    for holder in (*document["jobs"], *document.get("objective", ())):
        holder["weight"] = rng.choice([0.001, 1, 1, 999, 10**6])


def _operations(document):
    return [(job, stage) for job in document["jobs"] for stage in document["stages"] if stage["name"] in job["times"]]


def _machine_names(stage):
    machines = stage.get("machines", 1)
    if isinstance(machines, int):
        return [f"{stage['name']}-{at + 1}" for at in range(machines)]
    return [machine if isinstance(machine, str) else machine["name"] for machine in machines]


def _change_times(node, change, is_time=False):
    for key, value in list(node.items() if isinstance(node, dict) else enumerate(node)):
        holds_times = is_time or key in ("times", "first", "between", "release", "due", "limit")
        if isinstance(value, dict | list):
            _change_times(value, change, holds_times)
        elif holds_times:
            node[key] = change(value)


_CHANGES = {
    "forbidden_setup": _forbid_setups,
    "forbidden_machine": _forbid_machines,
    "huge_time": _lengthen_an_operation,
    "far_start": _start_late,
    "far_job": _move_a_job,
    "large_unit": _enlarge_the_unit,
    "decimals": _add_decimals,
    "weights": _spread_weights,
}
KINDS = tuple(_CHANGES)
