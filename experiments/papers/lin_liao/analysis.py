"""The tables and verdicts."""

from collections.abc import Mapping

import pandas as pd

from hfs_opt.experiments.design.agreement import Agreement, Ranking, level
from hfs_opt.experiments.design.claims import Claim, at_least, at_most, beats, differences, not_comparable
from hfs_opt.experiments.design.estimates import Estimate, count, mean, mean_of, percent_above
from hfs_opt.experiments.design.paper import Analysis, Headline, Runs
from hfs_opt.experiments.design.tables import Position, Table, read_published, readings_table

RULES = [f"{first}-{second}" for first in ("TST", "GD", "LPT") for second in ("FIFO", "LPT", "SPT")]
HEURISTIC = "TST-FIFO"
CURRENT = "current"
ONE_EXCHANGE = ", one exchange"
R_SETTINGS: Mapping[str, Mapping[str, float]] = {
    "r=0": {"r": 0},
    "r=1": {"r": 1},
    **{f"r={tenths / 10:g}n": {"r_share": tenths / 10} for tenths in range(1, 11)},
}
"""The pilot's numbers of adjusted sequences."""
READINGS: Mapping[str, Mapping[str, bool]] = {
    "class orders of least setup for each day": {"printed_class_orders": False},
    "alteration as a descent": {"tabu_search": False},
    "both": {"printed_class_orders": False, "tabu_search": False},
    "one exchange per adjusted sequence": {"one_exchange": True},
}

_PROBLEMS_PER_ROW = 20
_SMALL_PROBLEMS = 480
_PRINTED_MAXIMUM = read_published(__package__, "table4")["Aggregate", "max"]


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
        ours={
            (f"{share:.2f}", HEURISTIC + reading): mean(_of(pilot, label + reading), "objective")
            for label, share in shares.items()
            for reading in ("", ONE_EXCHANGE)
        },
        curve=True,
        notes=[
            "The second row is r = 1; the first, r = 0, is not in the paper. The printed figure's values were not "
            "available, so there is nothing to set beside ours.",
            "A whole sweep per adjusted sequence soon leaves nothing to exchange, so the curve is flat well before "
            "r = 0.3 n. The second column stops each sweep at its first exchange.",
        ],
    )


def _table3(rules: pd.DataFrame) -> Table:
    return Table(
        name="table3",
        title="The nine scheduling rules",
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


def _measured(runs: pd.DataFrame) -> pd.DataFrame:
    return runs.dropna(subset=["objective", "optimum"])


def _in_tail(runs: pd.DataFrame) -> "pd.Series[bool]":
    """Above the largest error in print. A missed optimum of 0, which has no % error, is too."""
    return ~(runs["error"] <= _PRINTED_MAXIMUM)


def _errors(row: str, runs: pd.DataFrame, out_of: int) -> dict[Position, Estimate]:
    error = _measured(runs)["error"]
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
        title="% error of TST-FIFO against proven optima",
        corner="problems",
        ours=ours,
        published=read_published(__package__, "table4"),
        decimals={"e0": 0, "e3": 0, "e5": 0},
        notes=[
            "e0 counts the optimal results, e3 the other errors up to 3%, and e5 those above 3% and up to 5%. Counts "
            "are scaled to the paper's 20 problems a row, and 480 in all. The rows after Aggregate cover all problems.",
            f"The optimum is 0 on {len(zero)} problem(s), of which TST-FIFO misses {(zero['objective'] > 0).sum()}. "
            "Meeting it is an error of 0. A miss has no % error, and counts in none of e0, e3 and e5.",
            f"The median error is {heuristic['error'].median():.2f}%. The mean and the maximum come from a few large "
            "errors, which the next table takes apart.",
        ],
    )


def _tail_table(heuristic: pd.DataFrame) -> Table:
    in_tail = _in_tail(heuristic)
    rows = {"all problems": heuristic, f"without errors above {_PRINTED_MAXIMUM}%": heuristic[~in_tail]}
    printed = {
        column: figure for (row, column), figure in read_published(__package__, "table4").items() if row == "Aggregate"
    }
    return Table(
        name="tail",
        title="Not in the paper: the tail of errors that Table 4 lacks",
        corner="problems",
        ours={at: cell for row, own in rows.items() for at, cell in _errors(row, own, _SMALL_PROBLEMS).items()},
        published={(row, column): figure for row in rows for column, figure in printed.items()},
        decimals={"e0": 0, "e3": 0, "e5": 0},
        notes=[
            f"{in_tail.sum()} of our {len(heuristic):,} errors lie above the printed maximum. Optima near 0 explain "
            f"only the largest: {(heuristic.loc[in_tail, 'optimum'] >= 20).sum()} of these problems have an optimum of "
            "20 or more.",
            "The second row is no reproduction: it leaves problems out by their result. The paper mentions no such "
            "exclusion.",
        ],
    )


def _readings(runs: Runs) -> Table:
    by_reading = {"default": _of(runs["small"], HEURISTIC)} | {name: _of(runs["readings"], name) for name in READINGS}
    ours: dict[Position, Estimate] = {}
    for name, all_runs in by_reading.items():
        own = _measured(all_runs)
        hits = {
            "optimal": own["error"] == 0,
            "within 5%": own["error"] <= 5,
            "above the printed maximum": _in_tail(own),
        }
        ours |= {(name, column): count(hit, _SMALL_PROBLEMS) for column, hit in hits.items()}
        ours[name, "mean % error"] = mean(own, "error")
    return readings_table(
        ours,
        {"optimal": 0, "within 5%": 0, "above the printed maximum": 0, "mean % error": 1},
        f"TST-FIFO on Table 4's problems, scaled to {_SMALL_PROBLEMS}. The mean is unsteady: one optimum near 0 moves "
        "it.",
        "Section 3.1 prints two class orders and calls them the best by enumeration. The default takes them as "
        "printed; `--option printed_class_orders=false` enumerates for each day's classes.",
        "The prose of Section 3.3 describes a tabu search, the default. Its numbered steps keep only better moves, "
        "which leaves the tabu list nothing to do: `--option tabu_search=false`.",
        "The pairwise comparison is only named. The default is a whole sweep; `--option one_exchange=true` stops at "
        "the first exchange that shortens the makespan.",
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
            "of those rows; on any other, reaching 0 is 100%. None of the paper's real days reaches 0."
        ],
    )


def _claims(runs: Runs) -> list[Claim]:
    rules = runs["rules"][runs["rules"]["method"].isin(RULES)]
    rules = rules.assign(sequencing=rules["method"].str.partition("-")[0], WTmax=rules["objective"])
    pilot, days = (runs[study].rename(columns={"objective": "WTmax"}) for study in ("pilot", "days"))
    small = _measured(_of(runs["small"], HEURISTIC))
    close = small["error"] <= 5
    further_gain = mean_of(differences(pilot, "WTmax", "r=0.3n", "r=1n"))
    return [
        beats("TST with FIFO is the best of the nine rules", rules, "WTmax", HEURISTIC, RULES),
        beats("TST is the best sequencing method", rules, "WTmax", "TST", ["GD", "LPT"], by="sequencing"),
        beats("WTmax falls as r grows from 1 to 0.3 n", pilot, "WTmax", "r=0.3n", ["r=1"]),
        at_most("WTmax is flat from r = 0.3 n on", further_gain, 1, "The further gain in WTmax up to r = n"),
        at_most("On small problems the mean error is only 1.5%", mean(small, "error"), 1.5, "The mean % error"),
        at_least(
            "70% of the small problems are solved optimally",
            count(small["optimal"], 100),
            70,
            "The percentage solved optimally",
        ),
        at_least("87% of them are solved within 5%", count(close, 100), 87, "The percentage within 5%"),
        beats("The heuristic is better than the current method", days, "WTmax", HEURISTIC, [CURRENT]),
        not_comparable(
            "It improves on the current method by 47% on the plant's days",
            "The real days are not published. On drawn days the percentage is "
            f"{mean_of(_improvements(runs['days'], HEURISTIC))}.",
        ),
    ]


def _order_of_sequencing(table3: Table) -> Agreement:
    means = {first: table3.cell(f"{first}-FIFO", "mean WTmax").ours for first in ("TST", "GD", "LPT")}
    figures = ", ".join(f"{value:.1f}" for value in means.values())
    return Agreement(f"Table 3's order TST < GD < LPT ({figures})", means["TST"] < means["GD"] < means["LPT"])


def analyse(runs: Runs) -> Analysis:
    table3, table4, readings = _table3(runs["rules"]), _table4(runs), _readings(runs)
    tail = _tail_table(_measured(_of(runs["small"], HEURISTIC)))
    error, optimal, *near = (table4.cell("Aggregate", column) for column in ("mean", "e0", "e3", "e5"))
    best, trimmed = table3.cell(HEURISTIC, "mean WTmax"), tail.rows[1]
    within, printed_within = readings.cell("default", "within 5%").ours, sum(c.published for c in (optimal, *near))
    return Analysis(
        tables=[table3, table4, tail, _figure2(runs["pilot"]), _improvement_table(runs["days"])],
        claims=_claims(runs),
        headline=Headline(
            "TST-FIFO on 480 small problems: optimal, within 5%",
            f"{optimal.published:.0f}, {printed_within:.0f}",
            f"{optimal.ours:.0f}, {within:.0f}",
        ),
        ranking=Ranking.of("the nine rules", (table3.cell(rule, "mean WTmax") for rule in RULES)),
        agreements=[
            _order_of_sequencing(table3),
            level("TST-FIFO's mean WTmax", best.ours, best.published, ".1f"),
            level("its optima among 480 small problems", optimal.ours, optimal.published, ".0f"),
            level("its mean % error there", error.ours, error.published, ".1f"),
        ],
        explanation=(
            f"print has no error above {_PRINTED_MAXIMUM}%, but under every reading at least "
            f"{min(readings.cell(row, 'above the printed maximum').ours for row in readings.rows):.0f} of our 480 lie "
            f"there. Without those, ours has {tail.cell(trimmed, 'e0').ours:.0f} optima and a mean error of "
            f"{tail.cell(trimmed, 'mean').ours:.1f}%. WTmax is the overrun of a fixed day, so its level moves far with "
            "a little more work per day."
        ),
        readings=readings,
    )
