"""The tables and verdicts."""

from collections.abc import Mapping

import pandas as pd

from hfs_opt.experiments.design.claims import Claim, at_least, at_most, beats, differences, not_comparable
from hfs_opt.experiments.design.estimates import Estimate, count, mean, mean_of, percent_above
from hfs_opt.experiments.design.paper import Analysis, Headline, Runs
from hfs_opt.experiments.design.tables import Position, Table, read_published

RULES = [f"{first}-{second}" for first in ("TST", "GD", "LPT") for second in ("FIFO", "LPT", "SPT")]
HEURISTIC = "TST-FIFO"
CURRENT = "current"
R_SETTINGS: Mapping[str, Mapping[str, float]] = {
    "r=0": {"r": 0},
    "r=1": {"r": 1},
    **{f"r={tenths / 10:g}n": {"r_share": tenths / 10} for tenths in range(1, 11)},
}
"""The pilot's numbers of adjusted sequences."""

_PROBLEMS_PER_ROW = 20
_SMALL_PROBLEMS = 480


def _of(runs: pd.DataFrame, method: str) -> pd.DataFrame:
    return runs[runs["method"] == method]


def _spread(row: str, values: "pd.Series[float]") -> dict[Position, Estimate]:
    return {(row, "min"): Estimate(values.min()), (row, "mean"): mean_of(values), (row, "max"): Estimate(values.max())}


def _figure2(pilot: pd.DataFrame) -> Table:
    per_job = (1 / pilot["jobs"]).mean()
    shares = {label: options.get("r_share", options.get("r", 0) * per_job) for label, options in R_SETTINGS.items()}
    return Table(
        name="figure2",
        title="Figure 2: mean WTmax of TST-FIFO against the number of adjusted sequences",
        corner="r / n",
        ours={(f"{share:.2f}", HEURISTIC): mean(_of(pilot, label), "objective") for label, share in shares.items()},
        curve=True,
        notes=[
            "Five days, as in the paper. The second row is r = 1; the first, r = 0, is not in the paper. The printed "
            "figure's values were not available, so there is nothing to set beside ours.",
            "Under our reading of the pairwise comparison the sequence stops changing after a few sweeps, so the curve "
            "is flat well before r = 0.3 n.",
        ],
    )


def _table3(rules: pd.DataFrame) -> Table:
    return Table(
        name="table3",
        title="Table 3: the nine scheduling rules",
        corner="rule",
        ours={(str(rule), "mean WTmax"): mean(own, "objective") for rule, own in rules.groupby("method", sort=False)},
        published=read_published(__package__, "table3"),
        notes=[
            "Compare the ranking, not the level. WTmax is the overrun of a fixed day, so a small difference in the "
            "days' work moves it far. The paper's own two samples differ as well: TST-FIFO has 116.4 on its drawn "
            "days and 69.6 on the real ones.",
            "The paper's rules took 473 to 526 s a day on average.",
        ],
    )


def _errors(row: str, runs: pd.DataFrame, out_of: int) -> dict[Position, Estimate]:
    proven = runs[runs["optimum"].notna()]
    error = proven["error"]
    hits = {"e0": error == 0, "e3": (error > 0) & (error <= 3), "e5": (error > 3) & (error <= 5)}
    return _spread(row, error) | {(row, column): count(hit, out_of) for column, hit in hits.items()}


def _table4(runs: Runs) -> Table:
    heuristic = _of(runs["small"], HEURISTIC)
    ours: dict[Position, Estimate] = {}
    for (jobs, tightness, due_range), own in heuristic.groupby(["jobs", "tightness", "due_range"]):
        ours |= _errors(f"n={jobs} τ={tightness} ρ={due_range}", own, _PROBLEMS_PER_ROW)
    ours |= _errors("Aggregate", heuristic, _SMALL_PROBLEMS)
    for method in runs.extras:
        ours |= _errors(method, _of(runs["small"], method), _SMALL_PROBLEMS)
    zero = heuristic[heuristic["optimum"] == 0]
    return Table(
        name="table4",
        title="Table 4: % error of TST-FIFO against proven optima",
        corner="problems",
        ours=ours,
        published=read_published(__package__, "table4"),
        decimals={"e0": 0, "e3": 0, "e5": 0},
        notes=[
            "e0 counts the optimal results, e3 the other errors up to 3%, and e5 those above 3% and up to 5%. Counts "
            "are scaled to the paper's 20 problems a row, and 480 in all. The rows after Aggregate cover all problems.",
            f"The optimum is 0 on {len(zero)} problem(s), of which TST-FIFO misses {(zero['objective'] > 0).sum()}. "
            "Meeting it is an error of 0. A miss has no % error, and counts in none of e0, e3 and e5.",
            "An optimum near 0 turns a few minutes into a large % error, which is the likely reason for a mean or "
            f"maximum far above print. The median optimum here is {heuristic['optimum'].median():.1f}, and the median "
            f"error {heuristic['error'].median():.2f}%. The paper gives no optima, and mentions none that is 0.",
        ],
    )


def _improvements(days: pd.DataFrame, method: str) -> "pd.Series[float]":
    objectives = days.pivot(index="case", columns="method", values="objective")
    late = objectives[objectives[CURRENT] > 0]
    return 0 - percent_above(late[method], late[CURRENT])


def _improvement_table(days: pd.DataFrame) -> Table:
    ours: dict[Position, Estimate] = {}
    for method, own in days.groupby("method", sort=False):
        ours |= _spread(f"{method}: WTmax", own["objective"])
        if method != CURRENT:
            ours |= _spread(f"{method}: % improvement", _improvements(days, str(method)))
    on_time = {method: (_of(days, method)["objective"] == 0).sum() for method in (CURRENT, HEURISTIC)}
    return Table(
        name="improvement",
        title="Section 4.3: against the plant's current method",
        corner="figure",
        ours=ours,
        published=read_published(__package__, "improvement"),
        decimals=1,
        notes=[
            f"Of {days['case'].nunique()} days, the current method reaches 0 on {on_time[CURRENT]} and TST-FIFO on "
            f"{on_time[HEURISTIC]}. A day on which the current method reaches 0 has no % improvement and is left out "
            "of those rows; on any other, reaching 0 is 100%. None of the paper's real days reaches 0, which is the "
            "likely reason why its improvement is the smaller."
        ],
    )


def _claims(runs: Runs) -> list[Claim]:
    rules = runs["rules"][runs["rules"]["method"].isin(RULES)]
    rules = rules.assign(sequencing=rules["method"].str.partition("-")[0])
    small, days = _of(runs["small"], HEURISTIC), runs["days"]
    close = small.loc[small["optimum"].notna(), "error"] <= 5
    further_gain = mean_of(differences(runs["pilot"], "objective", "r=0.3n", "r=1n"))
    return [
        beats("TST with FIFO is the best of the nine rules", rules, "objective", HEURISTIC, RULES),
        beats("TST is the best sequencing method", rules, "objective", "TST", ["GD", "LPT"], by="sequencing"),
        beats("WTmax falls as r grows from 1 to 0.3 n", runs["pilot"], "objective", "r=0.3n", ["r=1"]),
        at_most("WTmax is flat from r = 0.3 n on", further_gain, 1, "The further gain in WTmax up to r = n"),
        at_most("On small problems the mean error is only 1.5%", mean(small, "error"), 1.5, "Mean % error"),
        at_least("70% of the small problems are solved optimally", count(small["optimal"], 100), 70, "% optimal"),
        at_least("87% of them are solved within 5%", count(close, 100), 87, "% within 5%"),
        beats("The heuristic is better than the current method", days, "objective", HEURISTIC, [CURRENT]),
        not_comparable(
            "It improves on the current method by 47% on the plant's days",
            f"The real days are not published. On drawn days: {mean_of(_improvements(days, HEURISTIC))}.",
        ),
    ]


def analyse(runs: Runs) -> Analysis:
    table4 = _table4(runs)
    error, *counts = (table4.cell("Aggregate", column) for column in ("mean", "e0", "e3", "e5"))
    return Analysis(
        tables=[_table3(runs["rules"]), table4, _figure2(runs["pilot"]), _improvement_table(runs["days"])],
        claims=_claims(runs),
        headline=Headline(
            "TST-FIFO on 480 small problems: optimal, within 5%, mean error",
            f"{counts[0].published:.0f}, {sum(cell.published for cell in counts):.0f}, {error.published:.2f}%",
            f"{counts[0].ours:.0f}, {sum(cell.ours for cell in counts):.0f}, {error.ours:.2f}%",
        ),
    )
