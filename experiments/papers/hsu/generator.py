"""The instances of Section 3: a job of type k may use the first stage's machines k to m."""

from typing import Any

from hfs_opt.core.limits import DECIMALS, MAX_JOBS
from hfs_opt.experiments.design.draws import Draws
from hfs_opt.experiments.design.generator import Factor, Generator


def make(draws: Draws, jobs: int, machines: int, first_max: int, second_max: int, decimals: int) -> dict[str, Any]:
    names = [f"M{number + 1}" for number in range(machines)]

    def time(longest: int) -> float:
        # Rounding a real number would give 1 and the longest time only half their chance.
        return draws.real(1, longest, decimals) if decimals else draws.integer(1, longest)

    def job(name: str) -> dict[str, Any]:
        usable = names[draws.integer(0, machines - 1) :]
        return {"name": name, "times": {"first": dict.fromkeys(usable, time(first_max)), "second": time(second_max)}}

    return {
        "format": 1,
        "stages": [{"name": "first", "machines": names}, {"name": "second", "machines": ["common"]}],
        "jobs": [job(f"J{number + 1}") for number in range(jobs)],
        "objective": [{"term": "makespan"}],
    }


GENERATOR = Generator(
    make,
    [
        Factor("jobs", 30, "the number of jobs; the paper has 10 to 300", 1, MAX_JOBS),
        Factor("machines", 5, "first-stage machines, and job types; the paper has 2, 5 and 8", 1, 100),
        Factor("first_max", 20, "first-stage times are uniform from 1 to this", 1, 10_000),
        Factor("second_max", 5, "second-stage times are uniform from 1 to this; the paper has 5 and 10", 1, 10_000),
        Factor("decimals", 2, "the decimals of the times; 0 for whole numbers", 0, DECIMALS),
    ],
)
