"""The workbook's clock, shifts, closed times, frozen work and notes, and what work lists show of them."""

import random
from datetime import date, datetime, time

import openpyxl
import pytest

import hfs_opt
from hfs_opt import InputError, Instance, Schedule
from hfs_opt.core.description import Break, FrozenOperation
from tests.io.tables.awkward import NAMES
from tests.shops import ALL_FEATURES, PLANT_CASE_NAMES, case, random_shop

JOBS = [["Job", "Cut", "Weld"], ["A", 5, 7], ["B", 4, 9]]
ABOUT = [["name", "Week 10"], ["unit", "hours"], ["origin", datetime(2026, 3, 2, 6)]]
SHOP = Instance.from_dict(
    {
        "clock": {"origin": "2026-03-02 06:00", "unit": "hours"},
        "breaks": [{"from": 8, "to": 24, "every": 24}],
        "now": 3,
        "stages": [{"name": "Paint", "machines": ["Booth"], "setup": {"between": 1}}],
        "jobs": [
            {"name": "A", "family": "red", "times": {"Paint": 4}, "notes": {"Customer": "Dairy", "Order": "=1+1"}},
            {"name": "B", "family": "blue", "times": {"Paint": 5}},
        ],
        "frozen": [{"job": "A", "stage": "Paint", "machine": "Booth", "start": 0, "end": 4}],
    }
)
PLAN = Schedule([("A", "Paint", "Booth", 0, 4), ("B", "Paint", "Booth", 5, 26)], instance=SHOP)


def through_workbook(instance, tmp_path, **flags):
    hfs_opt.write(instance, tmp_path / "shop.xlsx")
    return hfs_opt.read(tmp_path / "shop.xlsx", **flags)


@pytest.mark.parametrize("name", PLANT_CASE_NAMES)
def test_the_plant_cases_come_back_the_same(name, tmp_path):
    assert through_workbook(case(name)[0], tmp_path) == case(name)[0]


@pytest.mark.parametrize("seed", range(30))
def test_random_plants_come_back_the_same_under_any_clock(seed, tmp_path):
    rng, document = random.Random(seed), random_shop(seed, 4, 3, features=ALL_FEATURES).to_dict()
    origin = rng.choice([None, "2026-03-02", "2026-03-07 18:00", "2026-03-02 06:00:07.5", "1850-01-01", "9999-12-30"])
    document["clock"] = {"unit": rng.choice(["seconds", "minutes", "hours", "days", "weeks"]), "origin": origin}
    for job in document["jobs"]:
        job["notes"] = {rng.choice(NAMES): rng.choice(["", "12", *NAMES]) for _ in range(rng.randrange(3))}
    assert through_workbook(instance := Instance.from_dict(document), tmp_path) == instance


@pytest.mark.parametrize("due", [1080, 46_085, 46_085.000001])
def test_a_due_time_is_taken_neither_for_a_whole_day_nor_for_a_spreadsheet_s_date(due, tmp_path):
    jobs, terms = [{"name": "A", "due": due, "times": {"Paint": 4}}], [{"term": "tardy_jobs", "due": due}]
    clock = {"origin": "2026-03-02 06:00", "unit": "minutes"}
    instance = Instance.from_dict(SHOP.to_dict() | {"jobs": jobs, "objective": terms, "clock": clock})
    assert through_workbook(instance, tmp_path, due_at="end") == instance


def test_the_sheets_speak_of_weekdays_and_dates(workbook, tmp_path):
    shifts = "Mon-Fri 06:00-14:00,14:30-22:00; Sun 22:00-05:00"
    flags = {"shifts": shifts, "closed": ["2026-12-24..2026-12-26", "Cut=2026-03-03 08:00..14:00"]}
    hfs_opt.write(hfs_opt.read(workbook(jobs=JOBS, about=ABOUT), **flags), tmp_path / "shop.xlsx")
    book = openpyxl.load_workbook(tmp_path / "shop.xlsx")
    assert [row[2:] for row in book["shifts"].values][1:] == [
        ("Mon-Fri", "06:00", "14:00"),
        ("Mon-Fri", "14:30", "22:00"),
        ("Sun", "22:00", "05:00"),
    ]
    assert list(book["closed"].values)[1:] == [
        (None, None, datetime(2026, 12, 24), datetime(2026, 12, 26), None),
        ("Cut", None, datetime(2026, 3, 3, 8), datetime(2026, 3, 3, 14), None),
    ]


def test_sheets_typed_by_a_planner(workbook):
    instance = hfs_opt.read(
        workbook(
            Jobs=JOBS,
            About=[*ABOUT, ["now", "2026-03-02 09:00"]],
            Stages=[["Stage", "On break", "Transport (min)", "Buffer"], ["Cut", "Avoid", 30, 0], ["Weld"]],
            Shifts=[["Days", "From", "To", "Notes"], ["daily", time(6), 0.5, "early"], [None, 12, "10 pm"]],
            Closed=[
                ["Machine", "From", "To", "Every"],
                [None, date(2026, 3, 3)],
                ["weld-1", datetime(2026, 2, 16, 5), time(7), "14 days"],
            ],
            Frozen=[["Job", "Stage", "Start", "End"], ["a", "Cut", datetime(2026, 3, 2, 6, 30), 5]],
        )
    )
    cut, weld = instance.stages
    assert (instance.name, instance.now, cut.on_break, cut.transport, cut.buffer) == ("Week 10", 3, "avoid", 0.5, 0)
    assert instance.breaks == (Break(16, 24, 24), Break(18, 42))
    assert weld.machines[0].breaks == (Break(0, 1), Break(335, 337, 336))
    assert instance.frozen == (FrozenOperation("A", "Cut", "Cut-1", 0.5, 5),)


@pytest.mark.parametrize(
    ("sheet", "rows", "words"),
    [
        ("shifts", [["days", "from", "to"], ["Mon-Fry", "6:00", "14:00"]], "A2.*'fry' is no weekday"),
        ("shifts", [["days", "from", "to"], ["Mon", "6:00", "25:00"]], "C2.*'25:00' is no time of day"),
        ("shifts", [["days", "from", "to"], ["Mon", 6.5, 14]], "B2.*no time of day"),
        ("shifts", [["days", "from", "to"], ["Mon", "6:00"]], "C2.*needs a time of day"),
        ("shifts", [["stag", "days", "from", "to"], ["Cut", "Mon", 6, 14]], "unknown column 'stag'"),
        ("closed", [["from", "to"], [date(2026, 3, 5), date(2026, 3, 3)]], "B2.*must end after it starts"),
        ("closed", [["from", "to"], ["soon", 5]], "A2.*'soon'"),
        ("closed", [["from", "to", "every"], [0, 24, 24]], "C2.*nothing works"),
        ("closed", [["stage", "machine", "from", "to"], ["Cut", "Saw", 0, 2]], "B2.*unknown machine 'Saw'"),
        ("frozen", [["job", "stage", "machine", "start", "end"], ["A", "Cut", "Saw", 0, 5]], "C2.*unknown machine"),
        ("frozen", [["job", "stage", "start", "end"], ["A", "Cut", 5, 2]], "D2.*before the start"),
        ("frozen", [["job", "stage", "start", "end"], ["A", "Cut", date(2026, 3, 1), 2]], "C2.*before time 0"),
        ("frozen", [["job", "stage", "start", "end"], ["A", "Weld", 0, 2]], "'A' is frozen at .*still open at 'Cut'"),
        ("stages", [["stage", "buffer"], ["Cut", 1.5], ["Weld"]], "B2.*whole number"),
        ("stages", [["stage", "on_break"], ["Cut", "paus"], ["Weld"]], "B2.*'pause'"),
        ("about", [["name"], ["unit", "shifts"]], "B2.*must be one of"),
        ("about", [["name"], ["origin", "2026-03-02"]], "B2.*needs the unit"),
        ("about", [*ABOUT, ["now", "noon"]], "B4.*neither a date"),
    ],
)
def test_a_fault_is_refused_with_its_place(workbook, sheet, rows, words):
    with pytest.raises(InputError, match=words):
        hfs_opt.read(workbook(jobs=JOBS, **{"about": ABOUT, sheet: rows}))


def test_a_roster_called_shifts_stays_left_out(workbook, notices):
    assert not hfs_opt.read(workbook(jobs=JOBS, Shifts=[["Day", "Early", "Late"], ["Mon", "team 1", "team 2"]])).breaks
    assert "sheet 'Shifts'" in notices()


def test_a_work_list_tells_the_foreman_what_matters(tmp_path):
    hfs_opt.write(PLAN, tmp_path / "plan.xlsx")
    header, *rows = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Booth"].values
    assert header[8:] == ("status", "family", "setup", "setup by", "paused", "Customer", "note: Order")
    assert [row[8:] for row in rows] == [
        ("frozen: under way", "red", None, None, None, "Dairy", "=1+1"),
        (None, "blue", 1, datetime(2026, 3, 2, 10), 16, None, None),
    ]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_work_list_reads_back_whole(tmp_path, suffix, notices):
    hfs_opt.write(PLAN, tmp_path / f"plan{suffix}")
    assert hfs_opt.read_schedule(tmp_path / f"plan{suffix}", SHOP) == PLAN
    assert notices().endswith("Left out: nothing.")


def test_dates_need_no_flags_and_a_missing_end_counts_the_pauses(tmp_path):
    (tmp_path / "plan.csv").write_text("job,machine,start\nA,Booth,2026-03-02 06:00\nB,Booth,2026-03-02 11:00\n")
    assert hfs_opt.read_schedule(tmp_path / "plan.csv", SHOP) == PLAN
