"""A user's methods against each other method, on the same instances."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd

from hfs_opt.experiments.design.estimates import LEVEL

_COLUMNS = ["method", "against", "instances", "better", "equal", "worse", "mean_difference", "p", "direction"]


def paired_tests(runs: pd.DataFrame, methods: Iterable[str], draw: str) -> pd.DataFrame:
    """Wilcoxon's signed-rank test of each of the methods against each other one in the runs, for `corrected`.

    A difference is in % of the larger objective, so that large instances do not outweigh small ones. Runs that share
    their value in the column `draw` are one observation.
    """
    objectives = runs.pivot(index=[draw, "case"], columns="method", values="objective")
    others, rows = list(runs["method"].unique()), []
    for method in filter(others.__contains__, methods):
        # Two of the methods meet only once.
        others.remove(method)
        for other in others:
            pair = objectives[[method, other]].dropna()
            relative = (100 * (pair[method] - pair[other]) / pair.max(axis=1)).fillna(0)
            rows.append((method, other, *_test(relative.groupby(level=draw).mean())))
    return pd.DataFrame(rows, columns=_COLUMNS)


def _test(differences: "pd.Series[float]") -> tuple[int, int, int, int, float, float, str]:
    from scipy import stats

    unequal = differences[differences != 0]
    p = math.nan if differences.empty else 1.0 if unequal.empty else float(stats.wilcoxon(unequal).pvalue)
    direction = "better" if (unequal.abs().rank() * np.sign(unequal)).sum() < 0 else "worse"
    better, worse = int((unequal < 0).sum()), int((unequal > 0).sum())
    return len(differences), better, len(differences) - len(unequal), worse, float(differences.mean()), p, direction


def corrected(tests: pd.DataFrame) -> pd.DataFrame:
    """The tests with Holm's correction for their number, and what each then finds."""
    rising = tests["p"].astype(float).dropna().sort_values()
    adjusted = (rising * np.arange(len(rising), 0, -1)).cummax().clip(upper=1).reindex(tests.index)
    finding = tests["direction"].where(adjusted < LEVEL, "no clear difference").mask(adjusted.isna(), "no common runs")
    return tests.drop(columns="direction").assign(p_corrected=adjusted, finding=finding)
