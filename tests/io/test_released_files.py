"""Files that version 0.1.0 wrote. Every release must open them whole."""

from pathlib import Path

import pytest

import hfs_opt

FROZEN = Path(__file__).parents[1] / "frozen"
RELEASED = FROZEN / "0.1.0"
DATES = {"origin": "2026-03-02 06:00", "unit": "hours"}

pytestmark = pytest.mark.filterwarnings("ignore::hfs_opt.Notice")


@pytest.mark.parametrize("name", ["shop.json", "shop.xlsx"])
def test_a_shop_opens_whole(name):
    assert hfs_opt.read(RELEASED / name) == hfs_opt.read(FROZEN / "instance-1.json")


@pytest.mark.parametrize("flags", [{}, DATES])
@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx", "plan-dated.csv", "plan-dated.xlsx"])
def test_a_plan_opens_whole(name, flags):
    shop = hfs_opt.read(RELEASED / "shop.xlsx", **flags)
    plan = hfs_opt.read_schedule(RELEASED / name, shop, **flags)
    assert sorted(plan) == sorted(hfs_opt.read_schedule(FROZEN / "result-1.json"))
    assert hfs_opt.check(shop, plan)


@pytest.mark.parametrize("flags", [{}, DATES | {"origin": "2026-03-02T06:00+01:00"}])
def test_a_plan_whose_origin_has_a_time_zone_opens_whole(flags):
    shop = hfs_opt.read(RELEASED / "shop.json", **flags)
    plan = hfs_opt.read_schedule(RELEASED / "plan-zoned.csv", shop, **flags)
    assert sorted(plan) == sorted(hfs_opt.read_schedule(FROZEN / "result-1.json"))


def test_a_workbook_without_its_clock_still_takes_the_flags():
    shop = hfs_opt.read(RELEASED / "orders.xlsx", origin="2026-03-02 06:00", unit="minutes")
    assert [job.due for job in shop.jobs] == [180, 120, 300, 240, 270, 360]
    assert shop.jobs[0].times == {"Cut": 40, "Weld": 60, "Paint": 30}
