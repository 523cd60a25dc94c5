"""Tables 1 to 3: the deviation of sixty heuristics from proven optima."""

from collections.abc import Sequence

import pandas as pd

from hfs_opt.experiments.design.estimates import Estimate, mean, total
from hfs_opt.experiments.design.paper import Analysis, Headline, Paper, Runs
from hfs_opt.experiments.design.tables import Position, Table, read_published
from hfs_opt.experiments.papers.jungwattanakit.claims import claims
from hfs_opt.experiments.papers.jungwattanakit.design import (
    IMPROVEMENTS,
    JOB_COUNTS,
    MAKESPAN_WEIGHTS,
    RULES,
    STUDY,
    UNIMPROVED,
    label,
    studies,
)

_UNITS = "The mean deviation from the optimum: in tardy jobs for λ = 0, where the optimum can be 0, and in % otherwise."


def analyse(runs: Runs) -> Analysis:
    frame, extras = with_deviations(runs[STUDY]), runs.extras
    tables = [
        _table(
            "table1",
            "All twelve rules, before (CA) and after each improvement heuristic",
            deviations(frame, "improvement", [UNIMPROVED, *IMPROVEMENTS, *extras]),
            "Improvement gains less here than in print, above all at large λ. The likely reason is that fewer jobs "
            "are tardy in our shops, which the paper does not specify, and only tardy jobs are moved. On 20 pilot "
            "instances with λ = 1, A-PI removed 25% of the deviation; repeating it until nothing improved removed "
            "29%, and one pass with halved due dates 54%.",
        ),
        _table(
            "table2",
            "The constructive rules",
            deviations(frame, "method", [*RULES, *extras]),
            "At small λ our percentages are far above print. The likely reason is again the shops: most of ours "
            "have a schedule without tardy jobs, so the optimum is tiny, and at λ = 0.001 a single tardy job adds "
            "some hundred %. At large λ most are higher too, NEH's about twice. The likely reason is the greedy "
            "choice among unrelated machines, which no job order corrects, and which the paper leaves open.",
        ),
        _table(
            "table3",
            "The rules, improved by all pairwise interchanges",
            deviations(frame, "method", [*(label(rule, "A-PI") for rule in RULES), *extras]),
            "The likely reasons given under Tables 1 and 2 apply here too. In print INEH equals NEH in every cell, "
            "although the text says that it gains slightly. Here NEH is improved like any other rule.",
        ),
    ]
    return Analysis(tables=tables, claims=claims(frame), headline=_headline(tables[1]))


def with_deviations(runs: pd.DataFrame) -> pd.DataFrame:
    """Adds the paper's measure, and the improvement heuristic that a method uses; for any other method, its name."""
    improvements = {label(rule, kind): kind for rule in RULES for kind in (UNIMPROVED, *IMPROVEMENTS)}
    return runs.assign(
        deviation=runs["error"].where(runs["makespan_weight"] > 0, runs["objective"] - runs["optimum"]),
        improvement=runs["method"].map(lambda method: improvements.get(method, method)),
    )


def deviations(runs: pd.DataFrame, by: str, columns: Sequence[str]) -> dict[Position, Estimate]:
    groups = dict(iter(runs.groupby(["makespan_weight", "jobs", by])))
    cells: dict[Position, Estimate] = {}
    for weight in MAKESPAN_WEIGHTS:
        for column in columns:
            means = {f"n={jobs}": mean(groups[weight, jobs, column], "deviation") for jobs in JOB_COUNTS}
            for row, estimate in (means | {"Sum": total(means.values())}).items():
                cells[f"λ={weight:g} {row}", column] = estimate
    return cells


def _table(name: str, title: str, ours: dict[Position, Estimate], *notes: str) -> Table:
    published = read_published(__package__, name)
    return Table(
        name=name, title=title, corner="λ, jobs", ours=ours, published=published, decimals=3, notes=[_UNITS, *notes]
    )


def _headline(constructive: Table) -> Headline:
    cell = constructive.cell("λ=1 Sum", "NEH")
    published, ours = (f"{figure / len(JOB_COUNTS):.1f}%" for figure in (cell.published, cell.ours))
    return Headline("NEH's mean error on the makespan alone (λ = 1)", published, ours)


PAPER = Paper(
    title="Jungwattanakit, Reodecha, Chaovalitwongse and Werner",
    summary=(
        "Unrelated machines with release dates and with setups that depend on the machine and the sequence. "
        "The objective is λ × makespan + (1 − λ) × tardy jobs. Twelve constructive rules, alone and with each of four "
        "improvement heuristics, are measured against the optimum on 3 to 7 jobs, for eight values of λ."
    ),
    assumptions=[
        "The shops are not stated. The figures for λ = 0 are multiples of 0.05, which suggests twenty instances per "
        "job count. Here ten have 2 stages and ten have 3, with 2 machines at every stage. All λ share the instances.",
        "Standard times, setups and release dates are whole numbers; speeds, machine times and due dates have two "
        "decimals. A release date is at most half the jobs' mean total standard time. In the due date, the mean time "
        "of a job on one machine is the mean standard time of all operations.",
        "A setup cannot begin before its job has arrived, since the paper counts it into the job's operating time.",
        "The greedy step gives a job to the machine that finishes it first, setup included.",
        "The representatives are taken per job and stage: the lowest, highest and mean speed over the machines, and "
        "the least, most and mean setup over the possible predecessors. First-job setups are left out. Where a rule "
        "speaks of a job's processing time, it is the sum of these operating times.",
        "HSE sorts by λ × time / longest time + (1 − λ) × due date / latest due date. On other objectives, λ is the "
        "share of the weights that does not lie on due dates.",
        "Ties go to the job, machine or position that comes first, and to FIFO before the permutation rule. Under "
        "FIFO, jobs that arrive together keep their order. In Johnson's rule a job with equal times goes to the "
        "second group; in Gupta's it gets the minus sign.",
        "NEH rates each partial sequence by the real objective, under the better of FIFO and the permutation rule.",
        "Improvement is one pass: each tardy job of the rule's best schedule is moved within that schedule's "
        "sequence, and the best of these neighbours is the result. The two random positions are one on each side.",
        "The optima are proven with CP-SAT, not with the paper's MILP.",
        "Beyond the paper's shop: a batch machine takes one job at a time, a stage with keep_order takes the jobs as "
        "they started the stage before, and a job without a due date is due last.",
    ],
    studies=studies,
    analyse=analyse,
)
