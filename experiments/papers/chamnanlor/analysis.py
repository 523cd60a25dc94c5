"""The tables and verdicts."""

from collections.abc import Iterator

import pandas as pd

from hfs_opt.experiments.design.claims import Claim, beats, not_comparable
from hfs_opt.experiments.design.estimates import Estimate, mean, mean_of, percent_above
from hfs_opt.experiments.design.paper import Analysis, Headline, Runs
from hfs_opt.experiments.design.tables import Position, Table, read_published

HEURISTICS = ["MHFS", "PLJF", "MOJO"]
_MEASURES = ("makespan", "flow time", "lost lots")
_PROBLEMS = 99


def _by_case(problems: pd.DataFrame, measure: str) -> pd.DataFrame:
    """A row per problem and a column per method."""
    return problems.pivot(index="case", columns="method", values=measure)


def _rows(problems: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    for (machines, low, high, jobs), own in problems.groupby(["machines", "min_time", "max_time", "jobs"]):
        yield f"EX {low}-{high} n={jobs}" if machines == 13 else f"RW n={jobs}", own


def _table1(problems: pd.DataFrame) -> Table:
    return Table(
        name="table1",
        title="Table I: mean makespan, mean flow time and lost lots",
        corner="problems",
        ours={
            (row, f"{method} {measure}"): mean(own, measure)
            for row, of_row in _rows(problems)
            for method, own in of_row.groupby("method", sort=False)
            for measure in _MEASURES
        },
        published=read_published(__package__, "table1"),
        decimals=1,
        notes=[
            "A row names the shop, the range of times and the number of lots. The levels are not comparable: the "
            "paper's stages, batch sizes, window and real times are unknown. The paper's runs took up to 22 s."
        ],
    )


def _wins(problems: pd.DataFrame) -> Table:
    ours: dict[Position, Estimate] = {}
    for measure in _MEASURES:
        values = _by_case(problems, measure)[HEURISTICS].dropna()
        is_best = values.eq(values.min(axis=1), axis=0)
        shares = is_best.div(is_best.sum(axis=1), axis=0)
        ours |= {(name, measure): mean_of(_PROBLEMS * shares[name]) for name in HEURISTICS}
    return Table(
        name="wins",
        title="Section V: on how many of 99 problems each heuristic is the best",
        corner="heuristic",
        ours=ours,
        published=read_published(__package__, "wins"),
        decimals=1,
        notes=[
            "The printed counts add up to 99, and the paper does not say how it treats ties. Here they share the win.",
            "MHFS is where the text leaves most open, and the likely reason for a difference is that ours is the "
            "stronger. In print it is so weak that merely moving lots to the front shortens its makespan in every row.",
        ],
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
        notes=["The 13-machine shop, with Table I's ranges of times and recipe ratios, at sizes that can be proven."],
    )


def _claims(problems: pd.DataFrame) -> list[Claim]:
    return [
        *(
            beats(f"{method} improves on MHFS in {measure}", problems, measure, method, ["MHFS"])
            for method in ("PLJF", "MOJO")
            for measure in _MEASURES
        ),
        beats("PLJF is the best in makespan", problems, "makespan", "PLJF", HEURISTICS),
        beats("MOJO is the best in flow time", problems, "flow time", "MOJO", HEURISTICS),
        beats("MOJO is the best in lost lots", problems, "lost lots", "MOJO", HEURISTICS),
        not_comparable(
            "Recipe ratio, range of times and number of lots each affect the results significantly",
            "These effects belong to the shop, and the paper's shops are unknown.",
        ),
    ]


def analyse(runs: Runs) -> Analysis:
    problems = runs["problems"]
    wins = _wins(problems)
    cells = [wins.cell(name, "makespan") for name in HEURISTICS]
    return Analysis(
        tables=[_table1(problems), wins, _performance(problems), _optima(runs["small"])],
        claims=_claims(problems),
        headline=Headline(
            "Best makespan of 99 problems: MHFS, PLJF, MOJO (ours on our own shops)",
            ", ".join(f"{cell.published:.0f}" for cell in cells),
            ", ".join(f"{cell.ours:.0f}" for cell in cells),
        ),
    )
