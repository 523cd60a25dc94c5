"""Figures with 95% intervals, from a frame of runs. Missing values (NaN) are left out."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

LEVEL = 0.05
"""Of every test; an interval covers 1 − LEVEL."""
_UPPER_TAIL = 1 - LEVEL / 2


class Estimate(NamedTuple):
    """NaN stands for a value or an interval that does not exist."""

    value: float
    low: float = math.nan
    high: float = math.nan

    def __format__(self, spec: str) -> str:
        value, low, high = (format(number, spec) if spec else _three_digits(number) for number in self)
        return value if math.isnan(self.low) else f"{value} (95% interval {low} to {high})"


def _three_digits(number: float) -> str:
    return np.format_float_positional(number, precision=3, fractional=False, trim="-")


def observations(runs: pd.DataFrame, column: str) -> pd.Series[float]:
    """One value per independent draw: runs on cases that share their seed are averaged."""
    return runs[column].astype(float).groupby(runs["seed"]).mean().dropna()


def mean(runs: pd.DataFrame, column: str) -> Estimate:
    """With Student's t interval. The runs may be those of several methods on the same cases."""
    return mean_of(observations(runs, column))


def mean_of(values: pd.Series[float], tests: int = 1) -> Estimate:
    """The mean of independent values. `tests` widens the interval by Bonferroni's correction."""
    values = values.dropna()
    centre = float(values.mean())
    if len(values) < 2:
        return Estimate(centre)
    margin = float(special.stdtrit(len(values) - 1, 1 - LEVEL / 2 / tests) * values.std() / math.sqrt(len(values)))
    return Estimate(centre, centre - margin, centre + margin)


def count(hits: pd.Series[bool] | pd.Series[float], out_of: int | None = None) -> Estimate:
    """How many are true, with the Clopper-Pearson interval. `out_of` scales the count to a paper's sample size."""
    known = hits.dropna().astype(bool)
    trials, successes = len(known), int(known.sum())
    if not trials:
        return Estimate(math.nan)
    low = special.betaincinv(successes, trials - successes + 1, 1 - _UPPER_TAIL) if successes else 0
    high = special.betaincinv(successes + 1, trials - successes, _UPPER_TAIL) if successes < trials else 1
    scale = out_of or trials
    return Estimate(successes * scale / trials, float(low * scale), float(high * scale))


def total(estimates: Iterable[Estimate], divided_by: float = 1) -> Estimate:
    """The sum of estimates from separate cases, for a Sum or an Average row."""
    parts = list(estimates)
    value = math.fsum(part.value for part in parts)
    below = math.hypot(*(part.value - part.low for part in parts))
    above = math.hypot(*(part.high - part.value for part in parts))
    return Estimate(value / divided_by, (value - below) / divided_by, (value + above) / divided_by)


def percent_above(values: pd.Series[float], references: pd.Series[float]) -> pd.Series[float]:
    """100 × (value − reference) / reference. At a reference of 0 that is 0 for a value of 0, and NaN for any other."""
    excess = values - references
    return (100 * excess / references.where(references != 0)).mask(excess == 0, 0.0)


def rank_correlation(first: Iterable[float], second: Iterable[float]) -> float:
    """Spearman's. NaN if a value is missing, or if one side has no order."""
    ranks = pd.DataFrame({"first": list(first), "second": list(second)}).rank()
    if ranks.isna().any(axis=None) or ranks.nunique().min() < 2:
        return math.nan
    return float(ranks["first"].corr(ranks["second"]))
