"""How often each heuristic is the best, and on what share of the shops each claim holds."""

import pandas as pd

from hfs_opt.experiments.design.claims import beats
from hfs_opt.experiments.design.estimates import Estimate, count, mean_of
from hfs_opt.experiments.design.tables import Table, read_published, readings_table

HEURISTICS = ["MHFS", "PLJF", "MOJO"]
UNGROUPED = {"MHFS": "MHFS ungrouped", "PLJF": "PLJF ungrouped"}
MEASURES = ("makespan", "flow time", "lost lots")
_PRINTED_WINNERS = {"makespan": "PLJF", "flow time": "MOJO", "lost lots": "MOJO"}
_PROBLEMS = 99
_SHARE = "% of shops"


def by_case(problems: pd.DataFrame, measure: str) -> pd.DataFrame:
    """A row per problem and a column per method."""
    return problems.pivot(index="case", columns="method", values=measure)


def wins(problems: pd.DataFrame, measure: str) -> "pd.Series[float]":
    """On how many of 99 problems each heuristic is the best. Ties share the win."""
    values = by_case(problems, measure)[HEURISTICS].dropna()
    is_best = values.eq(values.min(axis=1), axis=0)
    return _PROBLEMS * is_best.div(is_best.sum(axis=1), axis=0).mean()


def _mean_wins(shops: pd.DataFrame, measure: str) -> dict[str, Estimate]:
    by_shop = pd.DataFrame([wins(own, measure) for _, own in shops.groupby("shop")])
    return {name: mean_of(by_shop[name]) for name in HEURISTICS}


def wins_table(shops: pd.DataFrame) -> Table:
    return Table(
        name="wins",
        title="Section V: on how many of 99 problems each heuristic is the best",
        corner="heuristic",
        ours={(name, measure): cell for measure in MEASURES for name, cell in _mean_wins(shops, measure).items()},
        published=read_published(__package__, "wins"),
        decimals=1,
        notes=[
            f"Ours is the mean over {shops['shop'].nunique()} admissible shops.",
            "The printed counts add up to 99, and the paper does not say how it treats ties. Here they share the win.",
        ],
    )


def claims_that_hold(problems: pd.DataFrame) -> dict[str, bool]:
    """On one shop, each claim as the paper makes it: improvements by a test of the means, and the best by its wins."""
    holds = {}
    for measure, winner in _PRINTED_WINNERS.items():
        for method in ("PLJF", "MOJO"):
            text = f"{method} improves on MHFS in {measure}"
            holds[text] = beats(text, problems, measure, method, ["MHFS"]).finding == "confirmed"
        counts = wins(problems, measure)
        holds[f"{winner} wins most often in {measure}"] = bool(counts[winner] > counts.drop(winner).max())
    return holds


def shares_table(shops: pd.DataFrame) -> Table:
    holds = pd.DataFrame([claims_that_hold(own) for _, own in shops.groupby("shop")])
    return Table(
        name="shares",
        title="Not in the paper: the share of admissible shops on which each claim holds",
        corner="claim",
        ours={(str(claim), _SHARE): count(by_shop, out_of=100) for claim, by_shop in holds.items()},
        decimals=0,
        notes=[f"Of {len(holds)} shops. An improvement holds on a shop if a paired test shows it at the 5% level."],
    )


def _ungrouped(runs: pd.DataFrame) -> pd.DataFrame:
    """With the ungrouped heuristics in place of the default ones."""
    return runs[~runs["method"].isin(UNGROUPED)].replace({"method": {new: old for old, new in UNGROUPED.items()}})


def readings_of(shops: pd.DataFrame, long: pd.DataFrame) -> Table:
    rows = {"default": shops, "no grouping of lots": _ungrouped(shops), "five stages": long.assign(shop=0)}
    return readings_table(
        {(row, name): cell for row, runs in rows.items() for name, cell in _mean_wins(runs, "makespan").items()},
        1,
        "The wins in makespan, of 99 problems.",
        "Step 3 of Section IV-B groups the lots by the bottleneck's machines, and the default feeds the first stage "
        "one group after the other. With `--option group_lots=false` it feeds them as the bottleneck would start them. "
        "That matters only where the bottleneck's machines tell more apart than the recipes.",
        "The generator's `--layout long` is one shop of five stages, or six with 35 machines. It has every kind of "
        "stage that the paper names, but Table I's flow times rule it out.",
    )
