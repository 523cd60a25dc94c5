"""`reproduce()`: a paper's experiment, from its instances to its report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from hfs_opt.core.errors import InputError, notify
from hfs_opt.experiments.catalogue import find_paper
from hfs_opt.experiments.design.paper import Paper, Runs
from hfs_opt.experiments.design.studies import Entry, Study
from hfs_opt.experiments.generating import MAX_SEED
from hfs_opt.experiments.reports.paper_files import cells_frame, claims_frame, summary_document, write_paper
from hfs_opt.experiments.reports.paper_report import PaperRun
from hfs_opt.experiments.running.frames import failures, frame_of, with_optima
from hfs_opt.experiments.running.functions import GivenMethods, label_methods
from hfs_opt.experiments.running.machine import setting_of
from hfs_opt.experiments.running.records import entries_of
from hfs_opt.experiments.running.runner import Runner, make_folder, open_runner
from hfs_opt.io.files import AnyPath
from hfs_opt.solving.arguments import whole
from hfs_opt.solving.methods import PAPERS

# For a method of ours that a user adds by name. Without a limit, an exact one might never end.
_GUEST_SECONDS = 10


@dataclass(frozen=True, repr=False)
class Reproduction:
    """What `reproduce()` found. Each frame's first column is `paper`."""

    folder: Path
    _papers: Sequence[PaperRun] = field(repr=False)

    @property
    def cells(self) -> pd.DataFrame:
        """A row per cell of each table: table, row, column, published, ours, ci_low, ci_high."""
        tables = {(run.name, t.name): cells_frame(t) for run in self._papers for t in run.analysis.tables}
        return _stacked(tables, "paper", "table")

    @property
    def claims(self) -> pd.DataFrame:
        """A row per claim: claim, verdict, evidence."""
        return _stacked({(run.name,): claims_frame(run) for run in self._papers}, "paper")

    @property
    def runs(self) -> pd.DataFrame:
        """A row per run, as in `runs.csv`."""
        return _stacked({(run.name,): run.runs for run in self._papers}, "paper")

    def summary(self) -> str:
        return "\n\n".join(_summary(run, self.folder) for run in self._papers)

    def __repr__(self) -> str:
        return self.summary()


def reproduce(
    paper: str,
    *,
    quick: bool = False,
    out: AnyPath = "results",
    seed: int = 0,
    methods: GivenMethods = (),
    workers: int | None = None,
    cluster: str | None = None,
    progress: bool = True,
) -> Reproduction:
    """Runs a paper's experiment, and writes its tables and report to `out/PAPER`. Finished runs are never repeated.

    Args:
        paper: `lin-liao`, `hsu`, `jungwattanakit`, `choi`, `chamnanlor` or `all`.
        quick: Every table, from far fewer instances.
        methods: Further rows or columns for the tables: functions from an instance to a schedule or a job order, or
            names of methods. A mapping gives them labels.
        workers: Processes. By default, the cores that this process may use.
        cluster: The address of a Dask scheduler, to run there instead.
    """
    papers = {name: find_paper(name) for name in (PAPERS if paper == "all" else [paper])}
    seed, folder = whole("seed", seed, 0, MAX_SEED), Path(out)
    guests = [
        Entry(label, method, time_limit=_GUEST_SECONDS if isinstance(method, str) else None)
        for label, method in label_methods(methods).items()
    ]
    done = []
    with open_runner(folder, workers, cluster, progress) as runner:
        for name, found in papers.items():
            own_folder = make_folder(folder / name)
            done.append(_run_paper(runner, name, found, guests, seed, quick))
            write_paper(done[-1], own_folder)
    return Reproduction(folder, done)


def _run_paper(runner: Runner, name: str, paper: Paper, guests: Sequence[Entry], seed: int, quick: bool) -> PaperRun:
    studies = [_with_guests(study, guests) for study in paper.studies(seed, quick)]
    records = runner.run(name, studies)
    frames = {study.name: with_optima(frame_of(study, records)) for study in studies}
    runs = _stacked({(study,): frame for study, frame in frames.items()}, "study")
    for failure in failures(runs):
        notify(f"{name}: {failure}")
    compared = {study.name: _without_proof(study, frames[study.name]) for study in studies}
    command = f"`hfs-opt reproduce {name}{' --quick' if quick else ''} --seed {seed}`"
    return PaperRun(
        name=name,
        paper=paper,
        analysis=paper.analyse(Runs(compared, [*(guest.label for guest in guests), "search"], quick)),
        runs=runs,
        optima={study.name: frames[study.name].groupby("case")["optimum"].first() for study in studies if study.proof},
        quick=quick,
        setting={"Command": command, "Seed": str(seed), **setting_of(records.values())},
    )


def _with_guests(study: Study, guests: Sequence[Entry]) -> Study:
    if study.search is None:
        return study
    for label in {entry.label for entry in entries_of(study)} & {guest.label for guest in guests}:
        raise InputError(f"methods: the tables already have {label!r}; give yours a label, as in {{'mine': method}}")
    return replace(study, entries=[*study.entries, *guests])


def _without_proof(study: Study, frame: pd.DataFrame) -> pd.DataFrame:
    return frame[frame["method"] != study.proof.label] if study.proof else frame


def _stacked(frames: Mapping[Any, pd.DataFrame], *names: str) -> pd.DataFrame:
    """One frame, in whose first columns the parts of the keys stand."""
    stacked: pd.DataFrame = pd.concat(frames, names=[*names, None])
    return stacked.reset_index(list(names)).reset_index(drop=True)


def _summary(run: PaperRun, folder: Path) -> str:
    headline, counts = run.analysis.headline, summary_document(run)
    lines = [
        f"{run.paper.title}{': quick run' if run.quick else ''}",
        f"  {headline.what}: published {headline.published}; ours {headline.ours}",
        *(f"  {claim.verdict:<14}  {claim.text}" for claim in run.analysis.claims),
        *([f"  Optima proven: {counts['optima_proven']:,} of {counts['optima_needed']:,}"] if run.optima else []),
        f"  Report: {folder / run.name / 'report.html'}",
    ]
    return "\n".join(lines)
