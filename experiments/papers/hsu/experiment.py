"""Section 3's 8,400 problems against Theorem 2's bound, and the smallest of them against their optima."""

from collections.abc import Iterator

import pandas as pd

from hfs_opt.core.instance import Instance
from hfs_opt.core.shop import Shop
from hfs_opt.experiments.design.claims import Claim, beats, decided
from hfs_opt.experiments.design.estimates import Estimate, mean, percent_above, total
from hfs_opt.experiments.design.paper import Analysis, Headline, Paper, Runs
from hfs_opt.experiments.design.studies import Case, Entry, Study, proof_entry, search_entry
from hfs_opt.experiments.design.tables import Position, Table, read_published
from hfs_opt.experiments.papers.hsu.generator import GENERATOR
from hfs_opt.heuristics.papers.hsu import theorem_2_bound

_DISPATCHING = ("TF", "FF", "BF", "RD")
_RULES = [f"{sequencing}-{dispatching}" for sequencing in ("LPT", "Johnson") for dispatching in _DISPATCHING]
_JOB_COUNTS = (*range(10, 101, 10), 150, 200, 250, 300)
_SMALL_JOB_COUNT = 10
"""With 20 jobs and 2 machines, some optima are already slow to prove."""
_MACHINE_COUNTS = (2, 5, 8)
_AVERAGE = "Average"
_PRINTED_DIVISOR = 9


def paper_bound(instance: Instance) -> float:
    shop = Shop.of(instance)
    return theorem_2_bound(shop) / shop.scale


def studies(seed: int, quick: bool) -> list[Study]:
    def cases(replications: int, jobs: tuple[int, ...]) -> list[Case]:
        return GENERATOR.grid(seed, replications, second_max=[5, 10], machines=_MACHINE_COUNTS, jobs=jobs)

    entries = [Entry(rule, f"hsu:{rule.lower()}") for rule in _RULES]
    search, facts = search_entry(100), {"paper_bound": paper_bound}
    return [
        Study(name="bound", cases=cases(2 if quick else 100, _JOB_COUNTS), entries=entries, search=search, facts=facts),
        Study(
            name="small",
            cases=cases(4 if quick else 100, (_SMALL_JOB_COUNT,)),
            entries=entries,
            search=search,
            proof=proof_entry(30),
            facts=facts,
        ),
    ]


def _row(second_max: object, machines: object) -> str:
    return f"q=1-{second_max} m={machines}"


def _rows(runs: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    for (second_max, machines), own in runs.groupby(["second_max", "machines"]):
        yield _row(second_max, machines), own


def _means(runs: pd.DataFrame, column: str) -> dict[Position, Estimate]:
    return {
        (row, str(method)): mean(own, column)
        for row, of_row in _rows(runs)
        for method, own in of_row.groupby("method", sort=False)
    }


def _table1(runs: pd.DataFrame) -> Table:
    cells, published = _means(runs, "excess"), read_published(__package__, "table1")
    averages = {
        (_AVERAGE, method): total((cell for (_, column), cell in cells.items() if column == method), _PRINTED_DIVISOR)
        for method in runs["method"].unique()
    }
    return Table(
        name="table1",
        title="Table 1: mean error against Theorem 2's bound",
        corner="problems",
        ours=cells | averages,
        published=published,
        decimals=4,
        notes=[
            "The error is (makespan − bound) / bound. The paper calls it a percentage, but prints fractions, as we do.",
            "The printed Average is the sum of the six rows divided by 9, not by 6. Ours is formed in the same way.",
            "Most LPT cells lie a little above print, and Johnson's do not. The likely reason is that the paper's "
            "times were whole numbers with many ties, which LPT broke in a way that the text does not state.",
        ],
    )


def _optima_table(small: pd.DataFrame) -> Table:
    bounds = small.assign(shortfall=0 - percent_above(small["paper_bound"], small["optimum"]))
    ours = _means(small, "error") | {(row, "bound"): mean(own, "shortfall") for row, own in _rows(bounds)}
    ours |= {("all", str(method)): mean(own, "error") for method, own in small.groupby("method", sort=False)}
    return Table(
        name="optima",
        title="Not in the paper: mean % error against proven optima",
        corner="problems",
        ours=ours | {("all", "bound"): mean(bounds, "shortfall")},
        notes=[
            f"These are Table 1's problems with {_SMALL_JOB_COUNT} jobs, its smallest size. The column named "
            "bound says by how many % Theorem 2's bound lies below the optimum: that part of Table 1's error is not "
            "the heuristics'."
        ],
    )


def _claims(runs: pd.DataFrame, table1: Table) -> list[Claim]:
    rules = runs[runs["method"].isin(_RULES)]
    parts = rules["method"].str.partition("-")
    rules = rules.assign(dispatching=parts[2])
    lower = [
        table1.cell(_row(10, machines), rule).ci_high < table1.cell(_row(5, machines), rule).ci_low
        for machines in _MACHINE_COUNTS
        for rule in _RULES
    ]
    return [
        *(
            beats(
                f"With {rule}, Johnson's rule is better than LPT", rules, "excess", f"Johnson-{rule}", [f"LPT-{rule}"]
            )
            for rule in _DISPATCHING
        ),
        beats("First-Fit is the best dispatching rule", rules, "excess", "FF", _DISPATCHING, by="dispatching"),
        beats("Johnson's rule with First-Fit is the best of the eight", rules, "excess", "Johnson-FF", _RULES),
        decided(
            "Most errors fall as the range of second-stage times grows",
            2 * sum(lower) > len(lower),
            f"In {sum(lower)} of {len(lower)} pairs of cells, the interval for q=1-10 lies below that for q=1-5. "
            "The two ranges have different problems, so this test is not paired.",
        ),
    ]


def analyse(runs: Runs) -> Analysis:
    bound = runs["bound"].assign(excess=runs["bound"]["objective"] / runs["bound"]["paper_bound"] - 1)
    table1 = _table1(bound)
    printed = [table1.cell(*position) for position in table1.published if position[0] != _AVERAGE]
    furthest = pd.Series([abs(cell.ours - cell.published) for cell in printed]).max(skipna=False)
    best = table1.cell(_AVERAGE, "Johnson-FF")
    return Analysis(
        tables=[table1, _optima_table(runs["small"])],
        claims=_claims(bound, table1),
        headline=Headline(
            "Johnson-FF: average error against the paper's bound",
            f"{best.published:.4f}",
            f"{best.ours:.4f}; all {len(printed)} cells within {furthest:.3f} of print",
        ),
    )


PAPER = Paper(
    title="Hsu, Kuo, Yang and Chern (2006)",
    summary=(
        "A job of type k may use the first stage's machines k to m, and then goes to one common machine. The objective "
        "is the makespan. Two priority lists (LPT, and a modification of Johnson's rule) and four dispatching rules "
        "(Type-Fix, First-Fit, Best-Fit, Random) make eight heuristics. The paper measures them against a lower bound "
        "on 8,400 problems: 100 for each of two ranges of the second-stage time q, three machine counts m, and 14 job "
        "counts from 10 to 300."
    ),
    assumptions=[
        "The paper does not say whether times are whole numbers. They are uniform real numbers, rounded to 0.01.",
        "Each job's type is drawn uniformly. Without a job of the last type, Theorem 2's bound is LB1 alone.",
        "Ties in LPT, and those that the paper breaks arbitrarily, go to the job that is listed first. In Johnson's "
        "rule, a job with two equal times goes to the front. Best-Fit takes the first of equally loaded machines.",
        "Jobs that reach the common machine together are served in the order of the priority list.",
    ],
    studies=studies,
    analyse=analyse,
)
