"""The tutorial's week, with the edits that a planner makes by hand."""

import json
import re
import shlex
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

import hfs_opt
from tests.commands import hfs_opt_command

TUTORIAL = (Path(__file__).parents[2] / "docs" / "tutorial.md").read_text(encoding="utf-8").replace("\\\n", " ")
QUICK = ("--method", "search", "--iterations", 50, "--workers", 1, "--time-limit", "inf")
REPLANNING = ("--start", "monday.xlsx", "--now", "2026-03-03 10:00")

pytestmark = pytest.mark.filterwarnings("ignore::hfs_opt.Notice")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def unnamed(source):
    return hfs_opt.read(source).to_dict() | {"name": ""}


def test_the_examples_are_the_tutorial_s_workbook_before_and_after_its_edits():
    Path("orders.csv").write_text(re.search(r'"orders.csv"\n(.*?)```', TUTORIAL, re.DOTALL)[1])
    hfs_opt_command(*shlex.split(re.search("hfs-opt (convert .*)", TUTORIAL)[1]))
    assert unnamed("shop.xlsx") == unnamed("example:week")
    book = openpyxl.load_workbook("shop.xlsx")
    book["closed"].append(["Paint", None, datetime(2026, 3, 3, 10), "2026-03-03 14:30"])
    book["jobs"].append(["A-108", "white", None, datetime(2026, 3, 4, 14), 3, 60, 120, 60, "Dairy"])
    book.save("shop.xlsx")
    assert unnamed("shop.xlsx") == unnamed("example:week-tuesday")


def test_an_overrun_typed_into_the_old_plan_is_a_fact_for_solve_and_check():
    hfs_opt_command("solve", "example:week", *QUICK, "--out", "monday.xlsx")
    book = openpyxl.load_workbook("monday.xlsx")
    assert book["Paint-1"]["A2"].value == "A-103"
    book["Paint-1"]["G2"] = datetime(2026, 3, 2, 14, 15)
    book.save("monday.xlsx")

    solved = hfs_opt_command("solve", "example:week-tuesday", *QUICK, *REPLANNING, "--out", "tuesday.csv", "--json")
    result = json.loads(solved.out)
    assert "it lacks 'A-108'" in solved.err
    assert [each["end"] for each in result["operations"] if each["job"] == "A-103"][-1] == 495

    checked = json.loads(hfs_opt_command("check", "example:week-tuesday", "tuesday.csv", *REPLANNING, "--json").out)
    assert (checked["objective"], checked["changes"]) == (result["objective"], result["changes"])

    alone = hfs_opt_command("check", "example:week-tuesday", "tuesday.csv", "--gantt", "faults.svg")
    assert (alone.status, Path("faults.svg").is_file()) == (1, True)
    assert re.search("duration: job 'A-103'.* to 2026-03-02 14:15", alone.out)


@pytest.mark.parametrize(
    ("flags", "words"),
    [(["--start", "plan.json"], "--start: needs --now"), (["--bound-time", "inf"], "bound time: must be a positive")],
)
def test_check_refuses_flags_that_it_cannot_use(flags, words):
    Path("plan.json").write_text('{"operations": []}')
    status, _, err = hfs_opt_command("check", "example:week", "plan.json", *flags)
    assert status == 2
    assert words in err


def test_check_spends_the_given_time_on_the_bound(monkeypatch):
    hfs_opt_command("solve", "example:week", *QUICK, "--out", "plan.json")
    assert "--bound-time" in hfs_opt_command("check", "example:week", "plan.json").err
    monkeypatch.setattr("hfs_opt.solving.searching.bound_within", lambda shop, seconds: seconds / shop.cost_unit)
    checked = hfs_opt_command("check", "example:week", "plan.json", "--bound-time", 2000, "--json")
    assert json.loads(checked.out)["lower_bound"] == pytest.approx(2000)
