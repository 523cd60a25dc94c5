"""Records as a frame, with each run measured against its instance's proven optimum."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from hfs_opt.core.errors import notify
from hfs_opt.core.wording import counted
from hfs_opt.experiments.design.estimates import percent_above
from hfs_opt.experiments.design.studies import Study
from hfs_opt.experiments.running.records import Key, Record, entries_of, keys_of

_NUMBERS = ("objective", "lower_bound", "seconds")


def frame_of(study: Study, records: Mapping[Key, Record]) -> pd.DataFrame:
    """A row per run, the proofs included. `content` is the instance's hash."""
    entries = entries_of(study)
    rows = [
        {
            "case": number,
            "seed": case.seed,
            **case.labels,
            "method": entry.label,
            "status": record.status,
            "objective": record.objective,
            "lower_bound": record.lower_bound,
            "seconds": record.seconds,
            **{name: record.measures.get(name) for name in (*study.facts, *study.measures)},
            "reason": record.reason,
            "content": key.instance,
        }
        for number, (case, keys) in enumerate(zip(study.cases, keys_of(study), strict=True), 1)
        for key, entry in zip(keys, entries, strict=True)
        if (record := records.get(key))
    ]
    return pd.DataFrame(rows).astype(dict.fromkeys((*_NUMBERS, *study.facts, *study.measures), float))


def with_optima(runs: pd.DataFrame) -> pd.DataFrame:
    """Adds the columns best, bound, optimum, error and optimal, which `design.paper.Runs` describes."""
    by_instance = runs.groupby("content")
    best, bound = by_instance["objective"].transform("min"), by_instance["lower_bound"].transform("max")
    if (bound > best).any():
        notify("a fault in hfs-opt: a bound lies above a checked schedule; such instances count as unproven")
    optimum = best.where(best == bound)
    return runs.assign(
        best=best,
        bound=bound.mask(bound > best),
        optimum=optimum,
        error=percent_above(runs["objective"], optimum),
        optimal=(runs["objective"] == optimum).astype(float).where(optimum.notna()),
    )


def failures(runs: pd.DataFrame) -> list[str]:
    """A sentence for each method that has runs without a schedule."""
    return [
        f"{method}: {counted(len(own), 'run')} gave no schedule; the first reason: {own['reason'].iloc[0]}"
        for method, own in runs[runs["objective"].isna()].groupby("method", sort=False)
    ]


def stacked(frames: Mapping[Any, pd.DataFrame], *names: str) -> pd.DataFrame:
    """One frame, in whose first columns the parts of the keys stand."""
    whole: pd.DataFrame = pd.concat(frames, names=[*names, None])
    return whole.reset_index(list(names)).reset_index(drop=True)
