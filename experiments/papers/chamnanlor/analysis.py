"""The tables and verdicts."""

from collections.abc import Iterator

import pandas as pd

from hfs_opt.experiments.design.agreement import Agreement, Ranking
from hfs_opt.experiments.design.claims import Claim, at_least, beats, not_comparable
from hfs_opt.experiments.design.estimates import Estimate, count, mean, mean_of, percent_above
from hfs_opt.experiments.design.paper import Analysis, Headline, Runs
from hfs_opt.experiments.design.tables import Position, Table, read_published, readings_table

HEURISTICS = ["MHFS", "PLJF", "MOJO"]
UNGROUPED = {"MHFS": "MHFS ungrouped", "PLJF": "PLJF ungrouped"}
_MEASURES = ("makespan", "flow time", "lost lots")
_PRINTED_WINNERS = {"makespan": "PLJF", "flow time": "MOJO", "lost lots": "MOJO"}
_PROBLEMS = 99
_SHARE = "% of shops"


def _by_case(problems: pd.DataFrame, measure: str) -> pd.DataFrame:
    """A row per problem and a column per method."""
    return problems.pivot(index="case", columns="method", values=measure)


def _rows(problems: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    for (machines, low, high, jobs), own in problems.groupby(["machines", "min_time", "max_time", "jobs"]):
        yield f"EX {low}-{high} n={jobs}" if machines == 13 else f"RW n={jobs}", own


def _levels(problems: pd.DataFrame) -> dict[Position, Estimate]:
    return {
        (row, f"{method} {measure}"): mean(own, measure)
        for row, of_row in _rows(problems)
        for method, own in of_row.groupby("method", sort=False)
        for measure in _MEASURES
    }


def _table1(problems: pd.DataFrame) -> Table:
    return Table(
        name="table1",
        title="Mean makespan, mean flow time and lost lots",
        corner="problems",
        ours=_levels(problems),
        published=read_published(__package__, "table1"),
        decimals=1,
        notes=[
            "A row names the shop, the range of times and the number of lots. Here each problem has an admissible "
            "shop of its own. The levels are not comparable: the paper's stages, batch sizes, window and real times "
            "are unknown. The paper's runs took up to 22 s."
        ],
    )


def wins(problems: pd.DataFrame, measure: str) -> "pd.Series[float]":
    """On how many of 99 problems each heuristic is the best. Ties share the win."""
    values = _by_case(problems, measure)[HEURISTICS].dropna()
    is_best = values.eq(values.min(axis=1), axis=0)
    return _PROBLEMS * is_best.div(is_best.sum(axis=1), axis=0).mean()


def _mean_wins(shops: pd.DataFrame, measure: str) -> dict[str, Estimate]:
    by_shop = pd.DataFrame([wins(own, measure) for _, own in shops.groupby("shop")])
    return {name: mean_of(by_shop[name]) for name in HEURISTICS}


def _wins_table(shops: pd.DataFrame) -> Table:
    return Table(
        name="wins",
        title="Section V: on how many of 99 problems each heuristic is the best",
        corner="heuristic",
        ours={(name, measure): cell for measure in _MEASURES for name, cell in _mean_wins(shops, measure).items()},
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


def _shares_table(shops: pd.DataFrame) -> Table:
    holds = pd.DataFrame([claims_that_hold(own) for _, own in shops.groupby("shop")])
    return Table(
        name="shares",
        title="Not in the paper: the share of admissible shops on which each claim holds",
        corner="claim",
        ours={(str(claim), _SHARE): count(by_shop, out_of=100) for claim, by_shop in holds.items()},
        decimals=0,
        notes=[f"Of {len(holds)} shops. An improvement holds on a shop if a paired test shows it at the 5% level."],
    )


def _calibrated_table(problems: pd.DataFrame) -> Table:
    row, holds = "wins of 99", claims_that_hold(problems)
    counts = {(name, measure): value for measure in _MEASURES for name, value in wins(problems, measure).items()}
    printed = {(row, " ".join(at)): figure for at, figure in read_published(__package__, "wins").items()}
    return Table(
        name="calibrated",
        title="A calibrated shop, which confirms no claim",
        corner="problems",
        ours=_levels(problems) | {(row, f"{name} {measure}"): Estimate(n) for (name, measure), n in counts.items()},
        published=read_published(__package__, "table1") | printed,
        decimals=1,
        notes=[
            "This shop was picked after its results were seen to be close to print, so it enters no headline and no "
            f"finding. It shows only how close an admissible shop can come: {sum(holds.values())} of the {len(holds)} "
            "claims hold on it.",
            "Its stages, as machines × batch size: 4 × 3 by recipe, 3 × 5 that keep the order, and 6 × 3 with one "
            "product each. The generator's `--layout calibrated` gives it.",
        ],
    )


def _ungrouped(runs: pd.DataFrame) -> pd.DataFrame:
    """With the ungrouped heuristics in place of the default ones."""
    return runs[~runs["method"].isin(UNGROUPED)].replace({"method": {new: old for old, new in UNGROUPED.items()}})


def _readings(shops: pd.DataFrame, long: pd.DataFrame) -> Table:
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


def _performance(problems: pd.DataFrame) -> Table:
    ours: dict[Position, Estimate] = {}
    for method in problems["method"].unique():
        for measure in _MEASURES:
            values = _by_case(problems, measure)
            own, best = values[method], values[HEURISTICS].min(axis=1)
            ours[method, f"HP {measure}"] = mean_of((100 * best / own.where(own > 0)).mask(own == best, 100.0))
            if method != "MHFS":
                ours[method, f"IH {measure}"] = mean_of(0 - percent_above(own, values["MHFS"]))
    return Table(
        name="performance",
        title="Equations 1 and 2: performance (HP) and improvement on MHFS (IH), in %",
        corner="method",
        ours=ours,
        decimals=1,
        notes=[
            "HP is 100 × LB / value. As the abstract says, LB is the best of the three heuristics, so another method "
            "can exceed 100. IH is 100 × (MHFS − value) / MHFS. Both are means over the problems.",
            "Where the divisor is 0, equal values give an HP of 100 and an IH of 0, and others are left out. Few lost "
            "lots make a small divisor, so those two columns swing widely.",
            f"The paper prints neither. Over Table I's rows, its IH in makespan is {_printed_ih('PLJF'):.1f} for PLJF "
            f"and {_printed_ih('MOJO'):.1f} for MOJO.",
        ],
    )


def _printed_ih(method: str) -> float:
    printed = pd.Series(read_published(__package__, "table1")).unstack()
    return float(-percent_above(printed[f"{method} makespan"], printed["MHFS makespan"]).mean())


def _optima(small: pd.DataFrame) -> Table:
    rows = {f"n={jobs}": own for jobs, own in small.groupby("jobs")} | {"all": small}
    return Table(
        name="optima",
        title="Not in the paper: mean % error in makespan against proven optima",
        corner="lots",
        ours={
            (row, str(method)): mean(own, "error")
            for row, of_row in rows.items()
            for method, own in of_row.groupby("method", sort=False)
        },
        notes=["Admissible shops of 13 machines, with Table I's times and recipe ratios, at sizes that can be proven."],
    )


def _claims(shares: Table) -> list[Claim]:
    return [
        *(
            at_least(f"On most admissible shops, {claim}", share, 50, "The percentage of shops on which it does")
            for (claim, _), share in shares.ours.items()
        ),
        not_comparable(
            "Recipe ratio, range of times and number of lots each affect the results significantly",
            "These effects belong to the shop, and the paper's shops are unknown.",
        ),
    ]


def analyse(runs: Runs) -> Analysis:
    problems, shops = runs["problems"], runs["shops"]
    mean_wins, shares, calibrated = _wins_table(shops), _shares_table(shops), _calibrated_table(runs["calibrated"])
    cells = [mean_wins.cell(name, "makespan") for name in HEURISTICS]
    fitted = ", ".join(f"{calibrated.cell(calibrated.rows[-1], f'{name} makespan').ours:.0f}" for name in HEURISTICS)
    return Analysis(
        tables=[shares, mean_wins, _table1(problems), _performance(problems), _optima(runs["small"]), calibrated],
        claims=_claims(shares),
        headline=Headline(
            "Best makespan of 99 problems: MHFS, PLJF, MOJO (ours: mean of shops that fit the text)",
            ", ".join(f"{cell.published:.0f}" for cell in cells),
            ", ".join(f"{cell.ours:.0f}" for cell in cells),
        ),
        ranking=Ranking.of("the three heuristics' nine counts of wins", mean_wins.cells()),
        agreements=[
            Agreement(f"{cell.row} (on {cell.ours:.0f}% of admissible shops)", cell.ci_low >= 50)
            for cell in shares.cells()
            if "wins" in cell.row
        ],
        explanation=(
            "the paper does not describe its shops, and which heuristic wins depends on the shop. Its levels cannot be "
            f"compared at all. A calibrated shop, picked to fit, has {fitted} wins in makespan, and confirms nothing."
        ),
        readings=_readings(shops, runs["long"]),
    )
