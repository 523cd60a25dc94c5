from dataclasses import replace

import pytest

from hfs_opt import generate, read
from hfs_opt.core.shop import Shop
from hfs_opt.experiments.papers.hsu.experiment import paper_bound, studies
from hfs_opt.heuristics.papers.hsu import job_types
from tests.experiments.papers.published import printed


def test_the_printed_average_is_the_sum_over_nine():
    table = printed("hsu", "table1")
    assert table.drop("Average").shape == (6, 8)
    assert (table.drop("Average").sum() / 9).tolist() == pytest.approx(table.loc["Average"].tolist(), abs=1e-4)


def test_times_and_types_cover_their_ranges():
    shop = Shop.of(generate("hsu", 500, machines=8, second_max=10, decimals=0))
    assert set(job_types(shop)) == set(range(8))
    assert [set(times) for times in shop.shortest.T] == [set(range(1, 21)), set(range(1, 11))]


def test_the_paper_s_bound_is_in_the_user_s_unit():
    instance = generate("hsu", 1)
    assert paper_bound(instance) == pytest.approx(Shop.of(instance).shortest.sum() / 100)


def test_the_example_is_what_its_seed_gives():
    assert read("example:hsu") == replace(generate("hsu", 30, seed=1), name="hsu")


def test_the_design_has_the_84_published_groups():
    cases = studies(0, quick=True)[0].cases
    assert len({(case.labels["second_max"], case.labels["machines"], case.labels["jobs"]) for case in cases}) == 84
