"""How close the lower bounds come.

python -m hfs_opt.experiments.benchmarks.gaps write-shops FOLDER
python -m hfs_opt.experiments.benchmarks.gaps mid-size FOLDER
python -m hfs_opt.experiments.benchmarks.gaps relatives FOLDER
python -m hfs_opt.experiments.benchmarks.gaps listed FOLDER...

The last three exit with status 1 if a target is missed, or a bound exceeds the objective of a listed schedule.
"""

import csv
from collections import defaultdict
from pathlib import Path
from statistics import mean
from typing import Annotated

import typer

from hfs_opt import Instance, read, solve, write
from hfs_opt.core.shop import Shop
from hfs_opt.experiments.benchmarks.markdown import end_with, heading, row
from hfs_opt.experiments.benchmarks.mid_size import KINDS, SIZES, mid_size_shop
from hfs_opt.solving.searching import bound_within

app = typer.Typer(help=__doc__, add_completion=False)
Folder = Annotated[Path, typer.Argument(exists=True, file_okay=False)]
Seconds = Annotated[float, typer.Option(min=0.1, help="Seconds for each shop.")]
Workers = Annotated[int, typer.Option(min=1)]
Pattern = Annotated[str, typer.Option(help="A pattern for the shops' names, such as 'setups-*'.")]

MEAN_GAP, WORST_GAP, PROVEN_JOBS = 0.025, 0.10, 10
NO_WAIT_DISTANCE = 0.01
FLOW_TIME_DISTANCE, FLOW_TIME_JOBS = 0.12, 100
# The columns in which a folder's tables may list the objective of a schedule.
_LISTED = ("upper_bound", "baseline", "objective", "peer")


@app.command()
def write_shops(folder: Path, seed: int = 0) -> None:
    """Draws a mid-size shop of each kind and size."""
    folder.mkdir(parents=True, exist_ok=True)
    for kind in KINDS:
        for jobs in SIZES:
            write(mid_size_shop(kind, jobs, seed), folder / f"{kind}-{jobs}.json")


@app.command()
def mid_size(folder: Folder, time_limit: Seconds = 10, workers: Workers = 2, only: Pattern = "*") -> None:
    """The gaps that `auto` reports. No objective may be above one that the folder lists."""
    shops, listed, gaps, faults = _shops(folder, only), _listed_objectives(folder), [], []
    heading("shop", "objective", "lower bound", "gap", "seconds")
    for name, instance in shops.items():
        result = solve(instance, time_limit=time_limit, workers=workers)
        gaps.append(1 if result.gap is None else result.gap)
        row(name, result.objective, result.lower_bound, f"{gaps[-1]:.1%}", f"{result.seconds:.1f}")
        faults += _contradictions(name, result.lower_bound, listed)
        if name in listed and (result.objective is None or result.objective > listed[name]):
            faults.append(f"{name}: the objective is above the listed {listed[name]:g}")
        if gaps[-1] > (WORST_GAP if len(instance.jobs) > PROVEN_JOBS else 0):
            faults.append(f"{name}: the gap is {gaps[-1]:.1%}")
    print(f"\nmean gap {mean(gaps):.2%}, worst {max(gaps):.1%}, {gaps.count(0)} of {len(gaps)} proven")
    end_with(faults + [f"the mean gap is above {MEAN_GAP:.1%}"] * (mean(gaps) > MEAN_GAP))


@app.command()
def relatives(folder: Folder, time_limit: Seconds = 10, workers: Workers = 2, only: Pattern = "*") -> None:
    """How far the bound of `auto` lies below the best listed objective. Shops are named KIND-NUMBER."""
    shops, listed, faults = _shops(folder, only), _listed_objectives(folder), []
    distances: dict[str, list[tuple[int, float]]] = defaultdict(list)
    heading("shop", "jobs", "best listed", "lower bound", "below")
    for name in filter(listed.__contains__, shops):
        bound, jobs = solve(shops[name], time_limit=time_limit, workers=workers).lower_bound, len(shops[name].jobs)
        distance = 1 - (bound or 0) / listed[name]
        distances[name.rpartition("-")[0]].append((jobs, distance))
        row(name, jobs, listed[name], bound, f"{distance:.1%}")
        faults += _contradictions(name, bound, listed)
    print()
    for kind, theirs in distances.items():
        print(f"{kind}: {mean(distance for _, distance in theirs):.1%} below on average")
    if any(distance > NO_WAIT_DISTANCE for _, distance in distances["no-wait"]):
        faults.append(f"a no-wait bound is more than {NO_WAIT_DISTANCE:.0%} below")
    if smaller := [distance for jobs, distance in distances["flow-time"] if jobs <= FLOW_TIME_JOBS]:
        print(f"flow-time up to {FLOW_TIME_JOBS} jobs: {mean(smaller):.1%} below on average")
        faults += [f"that is more than {FLOW_TIME_DISTANCE:.0%}"] * (mean(smaller) > FLOW_TIME_DISTANCE)
    end_with(faults)


@app.command()
def listed(
    folders: Annotated[list[Path], typer.Argument(exists=True, file_okay=False)], time_limit: Seconds = 0.3
) -> None:
    """Holds the quick and the priced bounds against every objective that the folders list."""
    faults = []
    heading("folder", "shops", "mean distance below", "bounds that meet it")
    for folder in folders:
        objectives, distances = _listed_objectives(folder), []
        for name, instance in _shops(folder, "*").items():
            if name in objectives:
                bound = Shop.of(instance).objective(bound_within(Shop.of(instance), time_limit))
                distances.append(1 - bound / objectives[name] if objectives[name] else 0)
                faults += _contradictions(name, bound, objectives)
        row(folder.name, len(distances), f"{mean(distances):.2%}" if distances else "", distances.count(0))
    end_with(faults)


def _shops(folder: Path, pattern: str) -> dict[str, Instance]:
    files = sorted(file for suffix in ("json", "txt") for file in folder.glob(f"{pattern}.{suffix}"))
    if not files:
        raise typer.BadParameter(f"{folder} has no shop named like {pattern}")
    return {file.stem: read(file) for file in files}


def _listed_objectives(folder: Path) -> dict[str, float]:
    """The least for each shop, over the folder's CSV files that have a column `instance`."""
    values: dict[str | None, list[float]] = defaultdict(list)
    for table in folder.glob("*.csv"):
        for line in csv.DictReader(table.read_text(encoding="utf-8").splitlines()):
            values[line.get("instance")] += [float(line[column]) for column in _LISTED if line.get(column)]
    return {name: min(theirs) for name, theirs in values.items() if name and theirs}


def _contradictions(name: str, bound: float | None, listed: dict[str, float]) -> list[str]:
    is_wrong = name in listed and (bound is None or bound > listed[name])
    return [f"{name}: the bound {bound} contradicts a listed schedule of {listed[name]:g}"] if is_wrong else []


if __name__ == "__main__":
    app()
