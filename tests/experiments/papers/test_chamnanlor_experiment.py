from dataclasses import replace

import pandas as pd
import pytest

from hfs_opt import InputError, Instance, generate, read, solve
from hfs_opt.experiments.papers.chamnanlor import analysis
from hfs_opt.experiments.papers.chamnanlor.experiment import mean_flow_time, studies
from tests.experiments.papers.published import printed


@pytest.mark.parametrize("machines", [13, 35])
def test_the_shops_have_the_paper_s_machine_counts_and_recipe_ratio(machines):
    instance = generate("chamnanlor", 120, machines=machines, share_a=0.7)
    assert sum(len(stage.machines) for stage in instance.stages) == machines
    assert sum(job.family == "A" for job in instance.jobs) == 84
    assert len({str(job.times) for job in instance.jobs}) == 6


def test_a_range_of_times_that_runs_backwards_is_refused():
    with pytest.raises(InputError, match="min_time: must not exceed max_time"):
        generate("chamnanlor", min_time=9, max_time=8)


def test_the_example_is_what_its_seed_gives():
    assert read("example:chamnanlor") == replace(generate("chamnanlor", 20, seed=1), name="chamnanlor")


def test_flow_time_counts_from_the_first_start():
    instance = Instance.from_matrix([[2, 3], [2, 4]])
    assert mean_flow_time(instance, solve(instance, "chamnanlor:mhfs")) == ((5 - 0) + (9 - 2)) / 2


def test_the_design_has_the_published_size():
    assert len(studies(0, quick=False)[0].cases) == 99


def test_the_published_figures_agree_with_the_text():
    assert printed("chamnanlor", "wins").sum().tolist() == [99, 99, 99]
    table = printed("chamnanlor", "table1")
    assert table.shape == (11, 9)
    # Each count of lost lots is a mean of nine whole numbers.
    ninths = table.filter(like="lost lots") * 9
    assert ((ninths - ninths.round()).abs() < 0.45).all(axis=None)


def test_ties_share_a_win():
    values = {1: (5, 5, 7), 2: (9, 8, 7)}
    problems = pd.DataFrame(
        {"case": case, "method": method, "makespan": value, "flow time": value, "lost lots": 0}
        for case, row in values.items()
        for method, value in zip(analysis.HEURISTICS, row, strict=True)
    )
    wins = analysis._wins(problems)
    assert [wins.cell(name, "makespan").ours for name in analysis.HEURISTICS] == [24.75, 24.75, 49.5]
    assert wins.cell("MHFS", "lost lots").ours == pytest.approx(33)
