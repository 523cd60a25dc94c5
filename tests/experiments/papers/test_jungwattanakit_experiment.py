from statistics import fmean

import pandas as pd
import pytest

from hfs_opt import evaluate, generate, read, solve
from hfs_opt.experiments.design.paper import Runs
from hfs_opt.experiments.design.tables import read_published
from hfs_opt.experiments.papers.jungwattanakit.analysis import analyse, with_deviations
from hfs_opt.experiments.papers.jungwattanakit.claims import share_removed
from hfs_opt.experiments.papers.jungwattanakit.design import JOB_COUNTS, MAKESPAN_WEIGHTS, RULES, studies
from hfs_opt.experiments.papers.jungwattanakit.experiment import PAPER
from hfs_opt.solving.methods import find_method

TABLES = {n: read_published("hfs_opt.experiments.papers.jungwattanakit", f"table{n}") for n in (1, 2, 3)}
ROWS = [f"λ={weight:g} n={jobs}" for weight in MAKESPAN_WEIGHTS for jobs in JOB_COUNTS]


@pytest.mark.parametrize(("number", "columns"), [(1, 5), (2, 12), (3, 12)])
def test_printed_sums_confirm_the_transcription(number, columns):
    table = TABLES[number]
    assert len(table) == 48 * columns
    for (row, column), figure in table.items():
        if row.endswith("Sum"):
            parts = [table[row.replace("Sum", f"n={jobs}"), column] for jobs in JOB_COUNTS]
            assert sum(parts) == pytest.approx(figure, abs=0.0021), (row, column)


@pytest.mark.parametrize("row", ROWS)
def test_printed_table_1_is_the_mean_of_tables_2_and_3(row):
    assert fmean(TABLES[2][row, rule] for rule in RULES) == pytest.approx(TABLES[1][row, "CA"], abs=0.02)
    assert fmean(TABLES[3][row, f"I{rule}"] for rule in RULES) == pytest.approx(TABLES[1][row, "A-PI"], abs=0.02)


def test_all_weights_and_readings_share_their_draws():
    study, *readings = studies(seed=0, quick=True)
    assert len(study.cases) == 8 * 5 * 2 and len({case.seed for case in study.cases}) == 5 * 2
    assert all({case.seed for case in other.cases} == {case.seed for case in study.cases} for other in readings)
    assert len({find_method(entry.method).name for entry in study.entries}) == 60


def test_generator_keeps_to_the_printed_ranges():
    instance = generate(
        "jungwattanakit", jobs=60, stages=3, machines=3, seed=5, makespan_weight=0.005, due_dates="per-stage"
    )
    times = [list(by_machine.values()) for job in instance.jobs for by_machine in job.times.values()]
    assert all(10 / 1.3 - 0.01 <= min(row) <= max(row) <= min(100 / 0.7, min(row) * 1.3 / 0.7) + 0.03 for row in times)
    first, second, _ = (machine.setup for machine in instance.stages[0].machines)
    assert (first.between, first.anticipatory) == (second.between, False)
    assert first.first != second.first
    assert set(first.times()) == set(range(51))
    # Three stages of about 55 each, with setups of about 25, and half of 59 other jobs ahead.
    assert max(job.release for job in instance.jobs) == pytest.approx(3 * 55 / 2, rel=0.15)
    assert fmean(job.due - job.release for job in instance.jobs) == pytest.approx(3 * 80 + 59 * 55 / 2, rel=0.15)
    assert [(term.term, term.weight) for term in instance.objective] == [("makespan", 0.005), ("tardy_jobs", 0.995)]


def test_stages_have_one_or_two_machines_but_never_all_one():
    shops = {tuple(len(stage.machines) for stage in generate("jungwattanakit", 1, seed).stages) for seed in range(30)}
    assert shops == {(1, 2), (2, 1), (2, 2)}


def test_due_dates_share_a_jobs_time_among_all_machines():
    jobs = generate("jungwattanakit", jobs=60, stages=3, machines=3, seed=5).jobs
    assert fmean(job.due - job.release for job in jobs) == pytest.approx(3 * 80 + 59 * 55 / 3 / 2, rel=0.15)


def test_a_users_edd_equals_the_papers():
    beats_fifo = 0
    for seed in range(15):
        instance = generate("jungwattanakit", seed=seed, stages=3)
        order = [job.name for job in sorted(instance.jobs, key=lambda job: job.due)]
        objective = PAPER.decode_order(instance, order).objective
        assert objective == solve(instance, "jungwattanakit:edd").objective
        beats_fifo += objective < evaluate(instance, order).objective
    assert beats_fifo


def test_the_example_is_what_its_seed_gives():
    example, generated = (
        read("example:jungwattanakit"),
        generate("jungwattanakit", seed=1, machines=2, due_dates="per-stage"),
    )
    assert (example.stages, example.jobs) == (generated.stages, generated.jobs)


def test_deviation_is_absolute_only_without_the_makespan():
    runs = pd.DataFrame(
        {"makespan_weight": [0, 0.5], "method": ["IS/P", "search"], "objective": 3, "optimum": 2, "error": 50}
    )
    assert with_deviations(runs)[["deviation", "improvement"]].to_numpy().tolist() == [[1, "A-PI"], [50, "search"]]


def test_share_removed_is_a_ratio_of_means():
    runs = pd.DataFrame(
        {"seed": [1, 2, 1, 2], "improvement": ["CA", "CA", "A-PI", "A-PI"], "deviation": [10, 30, 10, 0]}
    )
    assert share_removed(runs, "A-PI").value == pytest.approx(75)


def test_every_printed_cell_gets_its_own_runs():
    frames = {}
    for study in studies(seed=0, quick=True):
        runs = frames[study.name] = pd.DataFrame(
            {"case": at, "seed": case.seed, **case.labels, "method": entry.label, "objective": 3, "optimum": 2}
            for at, case in enumerate(study.cases)
            for entry in study.entries
        )
        runs["error"] = runs["jobs"] * runs["method"].map(lambda method: 1 if method == "NEH" else 13)
    analysis = analyse(Runs(frames, extras=[], quick=True))
    first, second, third, _ = analysis.tables
    assert all(table.ours.keys() == table.published.keys() for table in (first, second, third))
    assert [second.ours[row, "NEH"].value for row in ("λ=0 n=4", "λ=1 n=4", "λ=1 Sum")] == [1, 4, 25]
    assert first.ours["λ=1 n=4", "CA"].value == 4 * 12
    assert [claim.verdict for claim in analysis.claims[:2]] == ["confirmed", "not confirmed"]
    assert (
        "confirmed at λ = 0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1; inconclusive at λ = 0." in analysis.claims[0].evidence
    )
