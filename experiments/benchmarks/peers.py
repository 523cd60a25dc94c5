"""Runs PyJobShop beside hfs-opt, one after the other on the same cores, and prints a Markdown table.

    python -m hfs_opt.experiments.benchmarks.peers FILE... --time-limit 3 --peer-time-limit 60

Our limit covers the whole solve. PyJobShop's covers only its solver; the seconds shown include building its model.
"""

import argparse
import time
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import hfs_opt
from hfs_opt.core.errors import InputError, UnsupportedError
from hfs_opt.core.instance import Instance
from hfs_opt.core.shop import Shop
from hfs_opt.core.timetable import cost_of, to_schedule
from hfs_opt.experiments.benchmarks.markdown import heading, row
from hfs_opt.experiments.benchmarks.pyjobshop_model import PeerModel
from hfs_opt.solving.arguments import usable_cores

_COLUMNS = ("instance", "jobs", "hfs-opt", "bound", "seconds", "PyJobShop", "seconds", "better", "PyJobShop's model")


class PeerResult(NamedTuple):
    objective: float | None
    """As our checker computes it."""
    seconds: float | None
    """None if PyJobShop did not run."""
    remark: str


def run_peer(instance: Instance, time_limit: float, workers: int, seed: int = 0) -> PeerResult:
    began, shop = time.perf_counter(), Shop.of(instance)
    try:
        peer = PeerModel(shop)
    except UnsupportedError as obstacle:
        return PeerResult(None, None, f"cannot model {obstacle}")
    result = peer.model.solve(time_limit=time_limit, display=False, num_workers=workers, random_seed=seed)
    seconds, remark = time.perf_counter() - began, "relaxed: setups may precede the job" if peer.is_relaxed else "exact"
    if not result.best.tasks:
        return PeerResult(None, seconds, f"{remark}; no schedule ({result.status.value.lower()})")
    timetable = peer.timetable(result.best)
    if peer.is_relaxed:
        remark += f"; {_number(shop.objective(cost_of(shop, timetable)))} before retiming by our rules"
        timetable = peer.repaired(timetable) or timetable
    elif result.status.value == "Optimal":
        remark += "; proven optimal"
    verdict = hfs_opt.check(instance, to_schedule(shop, timetable))
    if not verdict:
        return PeerResult(None, seconds, f"{remark}; rejected by the checker ({verdict.violations[0].rule})")
    return PeerResult(verdict.objective, seconds, remark)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Compare hfs-opt with PyJobShop.")
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--time-limit", type=float, default=10, help="our seconds per file (default: 10)")
    parser.add_argument("--peer-time-limit", type=float, help="PyJobShop's seconds per file (default: the same)")
    parser.add_argument("--workers", type=int, default=usable_cores(), help="threads (default: the usable cores)")
    parser.add_argument("--peer-workers", type=int, help="PyJobShop's CP-SAT workers (default: the same)")
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args(arguments)
    if find_spec("pyjobshop") is None:
        parser.error("PyJobShop is not installed: in the clone, pip install '.[peers]'")
    if any(value is not None and not value > 0 for value in (given.peer_time_limit, given.peer_workers)):
        parser.error("--peer-time-limit and --peer-workers must be positive")
    try:
        _compare([hfs_opt.read(file) for file in given.files], given)
    except InputError as error:
        parser.error(str(error))


def _compare(instances: list[Instance], given: argparse.Namespace) -> None:
    # Loading libraries is in neither side's limit.
    hfs_opt.solve(instances[0], "search", iterations=1, workers=1)
    heading(*_COLUMNS)
    for file, instance in zip(given.files, instances, strict=True):
        ours = hfs_opt.solve(instance, time_limit=given.time_limit, workers=given.workers, seed=given.seed)
        if ours.interrupted:
            return
        limit, workers = given.peer_time_limit or given.time_limit, given.peer_workers or given.workers
        theirs = run_peer(instance, limit, workers, given.seed % 2**31)
        figures = [len(instance.jobs), ours.objective, ours.lower_bound, ours.seconds, theirs.objective, theirs.seconds]
        row(file.stem, *map(_number, figures), _winner(ours.objective, theirs), theirs.remark)


def _winner(ours: float | None, theirs: PeerResult) -> str:
    if theirs.seconds is None:
        return "–"
    if ours == theirs.objective:
        return "tie"
    return "hfs-opt" if theirs.objective is None or (ours is not None and ours < theirs.objective) else "PyJobShop"


def _number(value: float | None) -> str:
    return "–" if value is None else f"{round(value, 2):.15g}"


if __name__ == "__main__":
    main()
