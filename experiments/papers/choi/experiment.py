"""Table 1, the eight searches against each other, and Table 2, the best two against proven optima."""

from collections.abc import Sequence

import pandas as pd

from hfs_opt.experiments.design.claims import Claim, at_least, beats, not_comparable
from hfs_opt.experiments.design.estimates import Estimate, count, mean, percent_above, total
from hfs_opt.experiments.design.paper import Analysis, Headline, Paper, Runs
from hfs_opt.experiments.design.studies import Entry, Study, proof_entry, search_entry
from hfs_opt.experiments.design.tables import Position, Table, read_published
from hfs_opt.experiments.papers.choi.generator import GENERATOR

SEARCHES = ("TS0", "TS1", "TS2", "TS3", "SA0", "SA1", "SA2", "SA3")
BEST_TWO = ("SA3", "TS3")
DUE_RANGES = {"loose": (0.6, 0.8), "tight": (0.2, 0.4)}
_PER_CELL = 10


def studies(seed: int, quick: bool) -> list[Study]:
    several_stages = Study(
        name="multi-stage",
        cases=GENERATOR.grid(seed, 2 if quick else 50, jobs=[20, 50, 100], stages=[5, 7]),
        entries=_entries(SEARCHES),
        search=search_entry(500),
    )
    return [several_stages, *(_two_stages(kind, seed, quick) for kind in DUE_RANGES)]


def _two_stages(kind: str, seed: int, quick: bool) -> Study:
    due_from, due_to = DUE_RANGES[kind]
    cases = GENERATOR.grid(
        seed,
        1 if quick else _PER_CELL,
        first_machines=[1, 2, 3, 4],
        later_machines=[2, 3, 4],
        jobs=[10, 12, 14, 15],
        stages=[2],
        due_from=[due_from],
        due_to=[due_to],
    )
    proof = proof_entry(3 if quick else 25)
    return Study(name=kind, cases=cases, entries=_entries(BEST_TWO), search=search_entry(2000), proof=proof)


def _entries(labels: Sequence[str]) -> list[Entry]:
    return [Entry(label, f"choi:{label.lower()}") for label in labels]


def analyse(runs: Runs) -> Analysis:
    compared = with_ratios(runs["multi-stage"])
    small = pd.concat([runs[kind].assign(due_dates=kind) for kind in DUE_RANGES], ignore_index=True)
    table2 = _optimal_counts(small, [*BEST_TWO, *runs.extras], runs.quick)
    return Analysis(
        tables=[_ratios(compared, [*SEARCHES, *runs.extras]), table2],
        claims=_claims(compared, small),
        headline=_headline(small, table2),
    )


def with_ratios(runs: pd.DataFrame) -> pd.DataFrame:
    """Adds (C − C_best) / C_best, where C_best is the best of the paper's eight searches alone."""
    best = runs["objective"].where(runs["method"].isin(SEARCHES)).groupby(runs["case"]).transform("min")
    return runs.assign(ratio=percent_above(runs["objective"], best) / 100)


def _ratios(runs: pd.DataFrame, methods: Sequence[str]) -> Table:
    ours: dict[Position, Estimate] = {}
    for method in methods:
        sizes = runs[runs["method"] == method].groupby(["jobs", "stages"])
        means = {f"n={jobs} K={stages}": mean(group, "ratio") for (jobs, stages), group in sizes}
        average = total(means.values(), divided_by=len(means))
        ours |= {(row, method): estimate for row, estimate in (means | {"Average": average}).items()}
    return Table(
        name="table1",
        title="Tardy jobs, relative to the best of the eight searches",
        corner="jobs, stages",
        ours=ours,
        published=read_published(__package__, "table1"),
        notes=[
            "The mean of (C − C_best) / C_best, as a fraction. A negative figure beats all eight. Where C_best is 0, "
            "a run that matches it counts as 0 and any other is left out.",
            "Our eight searches lie closer together than in print. The likely reason is our reading of the "
            "neighbourhood: the best of 50 interchanges is rarely worse than the current solution on a large shop, "
            "so annealing accepts almost every move and behaves like tabu search. Also, our reading of the due "
            "dates leaves most jobs tardy, so that one job more or less changes the ratio little.",
            "The paper's mean times per run are 176 to 219 s for tabu search and 369 to 474 s for annealing, in C on "
            "a 3.2 GHz Xeon.",
        ],
    )


def _optimal_counts(runs: pd.DataFrame, methods: Sequence[str], quick: bool) -> Table:
    out_of = _PER_CELL if quick else None
    ours: dict[Position, Estimate] = {}
    for (kind, first, second), shop in runs.groupby(["due_dates", "first_machines", "later_machines"]):
        row = f"{kind} {first}+{second}"
        for method in methods:
            for jobs, cell in shop[shop["method"] == method].groupby("jobs"):
                ours[row, f"{method} n={jobs}"] = count(cell["optimal"], out_of)
            if method == BEST_TWO[-1]:
                for jobs, cell in shop.drop_duplicates("case").groupby("jobs"):
                    ours[row, f"proven n={jobs}"] = count(cell["optimum"].notna(), out_of)
    return Table(
        name="table2",
        title="Optima found on two stages, with loose (a) and tight (b) due dates",
        corner="due dates, machines",
        ours=ours,
        published=read_published(__package__, "table2"),
        decimals=0,
        notes=[
            "Out of ten instances; a quick run's counts are scaled to ten. The columns `proven` count the instances "
            "whose optimum is known, which the paper prints after a slash. Only those can count as solved.",
            "Our searches find fewer optima than in print. The likely reasons are that the paper's instances are "
            "not available, and that its code may examine many more solutions per iteration than its text says. "
            "With an order per stage, giving up one job for another takes a matching move at both stages, which a "
            "short candidate list seldom holds.",
        ],
    )


def _claims(compared: pd.DataFrame, small: pd.DataFrame) -> list[Claim]:
    kinds = {name: "tabu search" if name.startswith("TS") else "annealing" for name in SEARCHES}
    guides = {name: "no surrogate" if name.endswith("0") else "surrogates" for name in SEARCHES}
    runs = compared.assign(kind=compared["method"].map(kinds), guide=compared["method"].map(guides))
    runs["surrogate"] = runs["method"].map({name: f"surrogate {name[-1]}" for name in SEARCHES})
    return [
        beats("TS3 is the best of the eight searches.", runs, "ratio", "TS3", SEARCHES),
        beats("Tabu search beats annealing.", runs, "ratio", "tabu search", ["annealing"], by="kind"),
        beats("Surrogate objectives beat the count alone.", runs, "ratio", "surrogates", ["no surrogate"], by="guide"),
        beats(
            "Mean earliness (3) is the best surrogate objective.",
            runs,
            "ratio",
            "surrogate 3",
            ["surrogate 1", "surrogate 2"],
            by="surrogate",
        ),
        *(
            at_least(f"{method} finds the optimum of most small instances.", _optimal_share(small, method), 50, "In %")
            for method in BEST_TWO
        ),
        not_comparable(
            "Tabu search takes much less time than annealing.",
            "The paper's times are those of its own code. Here both searches do the same work in an iteration.",
        ),
    ]


def _optimal_share(runs: pd.DataFrame, method: str) -> Estimate:
    return count(runs.loc[runs["method"] == method, "optimal"], out_of=100)


def _headline(runs: pd.DataFrame, table: Table) -> Headline:
    found, proven = (
        sum(figure for (_, column), figure in table.published.items() if column.startswith(name))
        for name in ("TS3", "proven")
    )
    ours = _optimal_share(runs, "TS3").value
    return Headline("Small instances on which TS3 is optimal", f"{found / proven:.1%}", f"{ours:.1f}%")


PAPER = Paper(
    title="Choi, Kim and Lee (2009)",
    summary=(
        "Identical machines, and the number of tardy jobs. Tabu search and simulated annealing change one job order "
        "per stage, and three surrogate objectives break the many ties. The eight searches are compared on 300 "
        "instances of up to 100 jobs and 7 stages, and the best two are set against the optima of 960 small ones."
    ),
    assumptions=[
        "The due-date formula is cut off at its divisor. Here it is the number of jobs, which makes P an estimate of "
        "the makespan. Both ends of the range are rounded down.",
        "Table 2's instances come from another paper, and are drawn anew with Table 1's generator. Tight due dates "
        "lie between 0.2 P and 0.4 P, as in Table 1, and loose ones between 0.6 P and 0.8 P. CP-SAT proves the optima.",
        "The ratio is misprinted, and is read as (C − C_best) / C_best, a fraction. C_best is the best of all eight "
        "searches, not of four, since the paper compares tabu search with annealing by it.",
        "The text leaves open what the candidate list holds. Here an iteration takes the best admissible of l = 50 "
        "random interchanges, makes l insertions in a row from there, and moves to the best admissible solution on "
        "that way, the interchanged one included. Five readings were tried on 31 pilot instances. The two with a "
        "single random interchange left clearly more tardy jobs. The two with l × l solutions per iteration left "
        "somewhat fewer on some shops, but the paper speaks of examining l, and they take over ten times as long.",
        "The insertions end early when the job with the longest flow time is already first at its stage. Ties in flow "
        "time go to the earlier stage and position; ties between neighbours, to the one that was found first.",
        "The tabu list takes an iteration's interchange, and the insertion that gave the chosen solution.",
        "Only fewer tardy jobs count as an improvement, for aspiration and for stopping.",
        "The minimum tardiness is that of the least late tardy job. The two means are over all jobs.",
        "Annealing is offered the same neighbour, without a tabu list, once per iteration. Δ is the change in the "
        "number of tardy jobs or, where that is 0, the change in the surrogate objective.",
        "Beyond the paper's shop: jobs may have release dates, skip stages or lack a due date. The searches count "
        "tardy jobs without their weights, whatever the instance's objective is.",
    ],
    studies=studies,
    analyse=analyse,
)
