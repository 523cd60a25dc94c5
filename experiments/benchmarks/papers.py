"""The papers' heuristics: their speed, and our search against them.

python -m hfs_opt.experiments.benchmarks.papers speed
python -m hfs_opt.experiments.benchmarks.papers search

Both exit with status 1 if a target is missed.
"""

from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Annotated, Any, NamedTuple

import typer

from hfs_opt import Instance, Result, generate, solve
from hfs_opt.experiments.benchmarks.markdown import heading, row

app = typer.Typer(help=__doc__, add_completion=False)
Instances = Annotated[int, typer.Option(min=1, help="Instances of each kind, with the seeds 1, 2, ….")]
Factors = Mapping[str, Any]


class SpeedTarget(NamedTuple):
    method: str
    factors: Factors
    seconds: float
    published: str


SPEED_TARGETS = (
    SpeedTarget("lin-liao:tst-fifo", {"jobs": 40}, 0.5, "about 470 s"),
    SpeedTarget("choi:ts3", {"jobs": 100, "stages": 7}, 3, "555 s"),
    *(
        SpeedTarget(f"chamnanlor:{name}", {"jobs": 500, "machines": 35}, 0.2, "up to 22 s")
        for name in ("mhfs", "pljf", "mojo")
    ),
)


class Contest(NamedTuple):
    heuristics: Sequence[str]
    """What the paper finds best, and any close rival. On each kind of instance, the one with the best mean counts."""
    kinds: Sequence[Factors]


CONTESTS = {
    "lin-liao": Contest(["tst-fifo"], [{"jobs": 10, "tightness": 0.3, "due_range": 0.6}, {"jobs": 32}, {"jobs": 40}]),
    "hsu": Contest(
        ["johnson-ff", "johnson-bf", "lpt-ff"],
        [{"jobs": 20, "machines": 2}, {"jobs": 100, "machines": 5}, {"jobs": 300, "machines": 8, "second_max": 10}],
    ),
    "jungwattanakit": Contest(
        ["neh+api", "hse+api"], [{"jobs": 7}, {"jobs": 7, "makespan_weight": 1}, {"jobs": 20, "stages": 5}]
    ),
    "choi": Contest(["ts3"], [{"jobs": 20, "stages": 3}, {"jobs": 60, "stages": 5}, {"jobs": 100, "stages": 7}]),
    "chamnanlor": Contest(["mhfs", "pljf", "mojo"], [{"jobs": 20}, {"jobs": 120}, {"jobs": 500, "machines": 35}]),
}


def _instances(paper: str, factors: Factors, count: int) -> list[Instance]:
    return [generate(paper, seed=seed, **factors) for seed in range(1, count + 1)]


def _to_the_end(instance: Instance, method: str) -> Result:
    return solve(instance, method, time_limit=None, workers=1)


def _objective(result: Result) -> float:
    return float("inf") if result.objective is None else result.objective


def _kind(factors: Factors) -> str:
    return " ".join(f"{name}={value}" for name, value in factors.items())


@app.command()
def speed(instances: Instances = 5) -> None:
    """Wall time of a whole solve on one core, bound and check included, once the kernels are loaded."""
    heading("method", "instances", "mean s", "max s", "target s", "published", "met")
    met = []
    for method, factors, target, published in SPEED_TARGETS:
        paper = method.partition(":")[0]
        shops = _instances(paper, factors, instances)
        _to_the_end(shops[0], method)
        seconds = [_to_the_end(shop, method).seconds for shop in shops]
        met.append(max(seconds) < target)
        figures = (f"{fmean(seconds):.3f}", f"{max(seconds):.3f}", f"{target:g}")
        row(method, _kind(factors), *figures, published, "yes" if met[-1] else "no")
    raise typer.Exit(0 if all(met) else 1)


@app.command()
def search(
    instances: Instances = 5,
    seconds: Annotated[float, typer.Option(min=0.01, help="The search's time limit. The heuristics have none.")] = 1,
) -> None:
    """Mean objective of `search` against each paper's best heuristic, on that paper's generator."""
    solve(generate("choi"), "search", iterations=1)  # Loads the kernels.
    heading("heuristic", "instances", "its mean", "search's mean", "search better / equal / worse", "met")
    met = []
    for paper, (heuristics, kinds) in CONTESTS.items():
        for factors in kinds:
            shops = _instances(paper, factors, instances)
            rivals = {name: [_objective(_to_the_end(shop, f"{paper}:{name}")) for shop in shops] for name in heuristics}
            best = min(rivals, key=lambda name: fmean(rivals[name]))
            ours = [_objective(solve(shop, "search", time_limit=seconds)) for shop in shops]
            signs = [(own > rival) - (own < rival) for own, rival in zip(ours, rivals[best], strict=True)]
            met.append(fmean(ours) <= fmean(rivals[best]))
            means = (f"{fmean(rivals[best]):.2f}", f"{fmean(ours):.2f}")
            record = " / ".join(str(signs.count(sign)) for sign in (-1, 0, 1))
            row(f"{paper}:{best}", _kind(factors), *means, record, "yes" if met[-1] else "no")
    raise typer.Exit(0 if all(met) else 1)


if __name__ == "__main__":
    app()
