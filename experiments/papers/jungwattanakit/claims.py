"""The claims of Sections 4 and 5. They are tested where λ > 0, since the deviations at λ = 0 have another unit."""

import math

import pandas as pd

from hfs_opt.experiments.design.claims import Claim, at_least, beats
from hfs_opt.experiments.design.estimates import Estimate, mean_of, observations
from hfs_opt.experiments.papers.jungwattanakit.design import (
    DISPATCHING_RULES,
    FLOW_SHOP_RULES,
    IMPROVEMENTS,
    RULES,
    UNIMPROVED,
    label,
)


def claims(runs: pd.DataFrame) -> list[Claim]:
    runs = runs[runs["makespan_weight"] > 0]
    low = runs["makespan_weight"] <= 0.01
    improved_dispatching = [label(rule, "A-PI") for rule in DISPATCHING_RULES]
    groups = {label(rule, "A-PI"): "group IV" if rule in FLOW_SHOP_RULES else "group III" for rule in RULES}
    return [
        beats("NEH beats the other constructive rules.", runs, "error", "NEH", RULES),
        beats("CDS is the second best constructive rule.", runs, "error", "CDS", [r for r in RULES if r != "NEH"]),
        beats("HSE is the best dispatching rule for λ up to 0.01.", runs[low], "error", "HSE", DISPATCHING_RULES),
        beats("LPT is the best dispatching rule for λ above 0.01.", runs[~low], "error", "LPT", DISPATCHING_RULES),
        at_least(
            "Improvement removes about 60 to 70% of the constructive rules' deviation.",
            share_removed(runs, "A-PI"),
            60,
            "The % that A-PI removes",
        ),
        beats("A-PI is the best improvement heuristic.", runs, "error", "A-PI", IMPROVEMENTS, by="improvement"),
        beats("2-SM beats 2-PI.", runs, "error", "2-SM", ["2-PI"], by="improvement"),
        beats(
            "The improved flow shop heuristics (group IV) beat the improved dispatching rules (group III).",
            runs.assign(group=runs["method"].map(groups)),
            "error",
            "group IV",
            ["group III"],
            by="group",
        ),
        beats("IS/P is the best improved dispatching rule.", runs, "error", "IS/P", improved_dispatching),
    ]


def share_removed(runs: pd.DataFrame, improvement: str) -> Estimate:
    """In % of the mean error before improvement, with the delta method's interval for a ratio of paired means."""
    before, after = (observations(runs[runs["improvement"] == kind], "error") for kind in (UNIMPROVED, improvement))
    if not before.mean() > 0:
        return Estimate(math.nan)
    left = after.mean() / before.mean()
    return mean_of(100 * (1 - left - (after - left * before) / before.mean()))
