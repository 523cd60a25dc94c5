"""A paper's claims, and the paired tests that decide them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from hfs_opt.experiments.design.estimates import Estimate, mean_of

Outcome = Literal["confirmed", "not confirmed", "not comparable"]


@dataclass(frozen=True)
class Claim:
    text: str
    verdict: Outcome
    evidence: str


def decided(text: str, holds: bool, evidence: str) -> Claim:
    return Claim(text, "confirmed" if holds else "not confirmed", evidence)


def not_comparable(text: str, reason: str) -> Claim:
    return Claim(text, "not comparable", reason)


def differences(runs: pd.DataFrame, column: str, first: str, second: str, by: str = "method") -> "pd.Series[float]":
    """First minus second on the same cases, one value per independent draw.

    `by` may be any column that groups methods, such as a sequencing rule: a group's runs on a case are averaged.
    """

    def by_case(name: str) -> "pd.Series[float]":
        own = runs[runs[by] == name]
        return own[column].astype(float).groupby([own["seed"], own["case"]]).mean()

    return (by_case(first) - by_case(second)).dropna().groupby(level=0).mean()


def beats(text: str, runs: pd.DataFrame, column: str, winner: str, rivals: Iterable[str], by: str = "method") -> Claim:
    """Confirmed if the winner's mean is lower than each rival's, by a paired t-test at 5%, two-sided.

    Every test has to succeed, so their number needs no correction.
    """
    pairs = {rival: differences(runs, column, winner, rival, by) for rival in rivals if rival != winner}
    leads = {rival: mean_of(values) for rival, values in pairs.items()}
    if not leads or any(math.isnan(lead.high) for lead in leads.values()):
        return not_comparable(text, "There are too few paired runs for a test.")
    closest = max(leads, key=lambda rival: leads[rival].high)
    unbeaten = [rival for rival, lead in leads.items() if lead.high >= 0]
    measure = column.replace("_", " ")
    evidence = f"{winner} minus {closest} ({measure}): {leads[closest]}, over {len(pairs[closest]):,} pairs."
    if len(leads) > 1:
        others = f"Not shown to be worse: {', '.join(unbeaten)}." if unbeaten else f"All {len(leads)} rivals are worse."
        evidence = f"{others} The hardest to beat: {evidence}"
    return decided(text, not unbeaten, evidence)


def at_most(text: str, estimate: Estimate, limit: float, what: str) -> Claim:
    """Confirmed if the whole interval is at or below the limit."""
    if math.isnan(estimate.high):
        return not_comparable(text, "There are too few runs for a test.")
    return decided(text, estimate.high <= limit, f"{what}: {estimate}, against at most {limit:g}.")


def at_least(text: str, estimate: Estimate, limit: float, what: str) -> Claim:
    """Confirmed if the whole interval is at or above the limit."""
    if math.isnan(estimate.low):
        return not_comparable(text, "There are too few runs for a test.")
    return decided(text, estimate.low >= limit, f"{what}: {estimate}, against at least {limit:g}.")
