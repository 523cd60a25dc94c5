"""The instances of Section 4: unrelated machines, setups, release dates and due dates."""

from typing import Any

from hfs_opt.experiments.design.draws import Draws
from hfs_opt.experiments.design.generator import Factor, Generator

Changeovers = dict[str, dict[str, int]]
"""By the job before, then by the job after."""


def make(
    draws: Draws, *, jobs: int, stages: int, machines: int, makespan_weight: float, due_dates: str
) -> dict[str, Any]:
    names = [f"J{job + 1}" for job in range(jobs)]
    counts = [machines] * stages if machines else _one_or_two_machines(draws, stages)
    shop = {f"S{stage}": [f"S{stage}-{at + 1}" for at in range(count)] for stage, count in enumerate(counts, 1)}
    standard = {name: {stage: draws.integer(10, 100) for stage in shop} for name in names}
    changeovers = {stage: {a: {b: draws.integer(0, 50) for b in names if b != a} for a in names} for stage in shop}
    mean_total = sum(sum(times.values()) for times in standard.values()) / jobs
    shared_among = sum(counts) if due_dates == "per-machine" else stages

    def job(name: str) -> dict[str, Any]:
        release = draws.integer(0, int(mean_total / 2))
        setups = sum(_total_setup_for(name, table) for table in changeovers.values()) / max(jobs - 1, 1)
        allowance = (jobs - 1) * mean_total / shared_among * draws.real(0, 1, decimals=6)
        due = release + setups + sum(standard[name].values()) + allowance
        times = {stage: _machine_times(draws, standard[name][stage], shop[stage]) for stage in shop}
        return {"name": name, "release": release, "due": round(due, 2), "times": times}

    return {
        "format": 1,
        "stages": [
            {"name": stage, "machines": [_machine(draws, name, changeovers[stage]) for name in shop[stage]]}
            for stage in shop
        ],
        "jobs": [job(name) for name in names],
        "objective": [
            {"term": "makespan", "weight": round(makespan_weight, 6)},
            {"term": "tardy_jobs", "weight": round(1 - makespan_weight, 6)},
        ],
    }


def _one_or_two_machines(draws: Draws, stages: int) -> list[int]:
    """Section 1: some stages have only one machine, but at least one has several."""
    while True:
        counts = [draws.integer(1, 2) for _ in range(stages)]
        if max(counts) > 1:
            return counts


def _total_setup_for(job: str, changeovers: Changeovers) -> int:
    return sum(row.get(job, 0) for row in changeovers.values())


def _machine_times(draws: Draws, standard_time: int, machines: list[str]) -> dict[str, float]:
    return {machine: round(standard_time / draws.real(0.7, 1.3), 2) for machine in machines}


def _machine(draws: Draws, name: str, changeovers: Changeovers) -> dict[str, Any]:
    """A first setup depends on the machine, a later one on the stage. None starts before its job has arrived."""
    first = {job: draws.integer(0, 50) for job in changeovers}
    return {"name": name, "setup": {"first": first, "between": changeovers, "anticipatory": False}}


GENERATOR = Generator(
    make,
    [
        Factor("jobs", 7, "the number of jobs", least=1, most=500),
        Factor("stages", 2, "the number of stages", least=1, most=20),
        Factor("machines", 0, "machines at each stage; 0 draws 1 or 2 for each, with 2 at one at least", most=10),
        Factor("makespan_weight", 0.05, "λ: the makespan's weight; tardy jobs weigh 1 − λ", most=1),
        Factor(
            "due_dates",
            "per-machine",
            "the due dates' time of a job on one machine: its mean total time over all machines, or over the stages",
            choices=("per-machine", "per-stage"),
        ),
    ],
)
