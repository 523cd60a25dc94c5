"""Columns that are no stages and rows that are no jobs, under words that no list has."""

import random
from functools import partial

import pytest

import hfs_opt
from hfs_opt import InputError
from tests.io.tables.readings import offered_readings, stages, times

TIMES = {"A-1": [30, 45], "A-2": [25, 60], "A-3": [40, 35]}
JOBS = "Order,Zig,Zag / A-1,30,45 / A-2,25,60 / A-3,40,35"


def with_column(header, *cells, before=False):
    rows = zip(JOBS.split(" / "), (header, *cells), strict=True)
    return " / ".join(row.replace(",", f",{cell},", 1) if before else f"{row},{cell}" for row, cell in rows)


@pytest.mark.parametrize(
    "text",
    [
        with_column("Bruttogewicht", 34, 55, 91),
        with_column("Blip %", 20, 30, 60),
        with_column("Blip kg", 20, 30, 60),
        with_column("Zig actual", 31, 28, 44),
        with_column("Blip", 75, 85, 75),
        with_column("Blip", 75, 160, 235),
        with_column("Blip", 1800, 1500, 2400),
        with_column("Total,Blip", "75,12", "85,30", "75,44"),
        with_column("Qty,Price,Blip", "2,7,14", "3,9,27", "5,8,40", before=True),
        with_column(",Machine,Blip", ",Zig,20", ",Zag,30", ",,"),
        with_column("Zig start,Zig end", "0,30", "30,55", "55,95"),
        "Order,Zig,Zag / A-1,30,45 / A-2,25,60 / Blip,55,105 / A-3,40,35 / Blop total,40,35",
        f"{JOBS} / Blip,95,140",
        f"{JOBS} / ,95,140",
        f"{JOBS} / Total,95,140 / Blip,480,480",
        f"{JOBS} / Blip,20%,29%",
        f"{JOBS} /  / Crews / Blip,Blop,Blup / Early,6,14",
        f"{JOBS} /  / Blip,Blop,Blup,Blep / x,1,2,3 / y,4,5,6",
        "Order,Zig,Zag / MONDAY,, / A-1,30,45 / A-2,25,60 / TUESDAY,, / A-3,40,35",
    ],
)
def test_strong_signs_leave_it_out(read_csv, text):
    assert times(read_csv(text)) == TIMES


@pytest.mark.parametrize(
    ("text", "cell", "jobs", "stage_count"),
    [
        (with_column("Blips", 2, 1, 5, before=True), "B2", 3, 3),
        (with_column(",Blip", ",20", ",30", ",60"), "E2", 3, 3),
        (f"{JOBS} / Blip,480,960", "A5", 4, 2),
        (JOBS.replace("A-1", "Blip,2,3 / A-1"), "A2", 4, 2),
    ],
)
def test_doubt_stops_the_reader_and_each_offered_reading_works(read_csv, text, cell, jobs, stage_count):
    without, with_it = offered_readings(partial(read_csv, text), f"cell {cell}.*may be a (stage|job) or not")
    assert times(without) == TIMES
    assert (len(with_it.jobs), len(with_it.stages)) == (jobs, stage_count)


def test_a_second_table_of_jobs_is_asked_about(read_csv):
    text = f"{JOBS} /  / Order,Zag,Zog / A-4,1,2 / A-5,3,4"
    first, second = offered_readings(partial(read_csv, text), "A6.*another table of jobs")
    assert (times(first), times(second)) == (TIMES, {"A-4": [1, 2], "A-5": [3, 4]})


def test_jobs_below_another_table_are_asked_about(read_csv):
    lower, _ = offered_readings(partial(read_csv, f"Blip,Blop,Blup / x,1,2 / y,4,5 /  / {JOBS}"), "A5.*two tables")
    assert times(lower) == TIMES


@pytest.mark.parametrize("seed", range(30))
def test_a_plain_table_with_unknown_names_needs_no_flag(read_csv, seed):
    draw = random.Random(seed)
    route = draw.sample(["Kiln", "Glaze", "Fettle", "Cut", "SMT", "Fräsen", "Paint line", "Cut to length", "Ovens"], 4)
    scales = [draw.choice([1, 1, 0.1, 20]) for _ in route]
    names = draw.sample(["A-1", "A-2", "A-3", "A-4", "A-5", "Rush job", "Total Oil", "Cotton 100%"], 6)
    expected = {name: [round(scale * draw.randint(10, 60)) for scale in scales] for name in names}
    rows = [["Order", "Qty", *route], *([name, draw.randint(1, 9), *row] for name, row in expected.items())]
    assert times(read_csv(" / ".join(",".join(map(str, row)) for row in rows))) == expected


def test_a_column_that_formulas_work_out_from_the_stages_is_none(workbook):
    def formulas(book, sheet):
        for row, (zig, zag) in enumerate(TIMES.values(), start=2):
            sheet.write_formula(f"D{row}", f"=MAX(B{row}:C{row})", None, max(zig, zag))

    rows = [["Order", "Zig", "Zag", "Blip"], *([name, *row] for name, row in TIMES.items())]
    assert times(hfs_opt.read(workbook(formulas, orders=rows))) == TIMES


def test_columns_that_differ_widely_may_be_steps(read_csv):
    steps, machines = offered_readings(partial(read_csv, "Job,Oven: In,Oven: Dry / A,5,60 / B,4,90"), "steps")
    assert (times(steps)["A"], times(machines)["A"]) == ([65], [{"In": 5, "Dry": 60}])


@pytest.mark.parametrize(
    ("text", "route"),
    [
        ("job,stage,time / A,WC30,1 / A,WC10,2 / B,WC30,3 / B,WC10,4", ["WC30", "WC10"]),
        ("job,Routing step,stage,time / A,20,WC10,1 / A,10,WC30,2 / B,20,WC10,3 / B,10,WC30,4", ["WC30", "WC10"]),
        ("job,stage,time / A,S1,1 / A,S10,2 / A,S2,3", ["S1", "S2", "S10"]),
        ("job,Seq,machine,time / A,1,Saw,1 / A,2,Mill a,2 / A,2,Mill b,3", ["1", "2"]),
    ],
)
def test_the_route_comes_from_the_data(read_csv, text, route):
    assert stages(read_csv(text)) == route


@pytest.mark.parametrize(
    ("text", "first", "second"),
    [
        ("job,Blip,stage,time / A,20,X,1 / A,10,Y,2 / B,20,X,3 / B,10,Y,4", ["Y", "X"], ["X", "Y"]),
        ("job,stage,time / A,S2,1 / A,S1,2 / B,S2,3 / B,S1,4", ["S2", "S1"], ["S1", "S2"]),
        ("job,step,Blip,time / A,1,X,1 / A,2,Y,2 / B,1,Y,3", ["X", "Y"], ["1", "2"]),
    ],
)
def test_a_route_that_the_data_leave_open_is_asked_about(read_csv, text, first, second):
    assert [stages(each) for each in offered_readings(partial(read_csv, text), "cell [A-C]2")] == [first, second]


def test_steps_listed_across_are_not_taken_for_stages(read_csv):
    with pytest.raises(InputError, match="'Mill' is also under 'Op 1'"):
        read_csv("Job,Op 1,Time 1,Op 2,Time 2 / A,Saw,10,Mill,30 / B,Mill,25,,")


def test_a_unit_that_is_carried_over_is_named(read_csv, notices):
    assert times(read_csv("Job,Cut (min),Weld / A,30,45"))["A"] == [30, 45]
    assert "no unit for 'Weld': taken as minutes" in notices()


def test_due_dates_that_no_job_could_meet_are_in_another_unit(read_csv):
    readings = offered_readings(partial(read_csv, "Job,Cut (min),Due / A,300,8 / B,200,16"), "C2.*long before")
    assert [each.jobs[0].due for each in readings] == [480, 11520, 8]


def test_a_title_gives_its_unit_to_the_times(read_csv):
    assert times(read_csv(f"All times in hours / {JOBS}", unit="min"))["A-1"] == [1800, 2700]


@pytest.mark.parametrize("title", ["Changeover in minutes", None])
def test_a_matrix_does_not_take_the_jobs_hours_in_silence(workbook, title):
    jobs = [["Job", "Family", "Paint (h)"], ["A", "red", 1], ["B", "blue", 2]]
    path = workbook(jobs=jobs, Colours=[[title], [None, "red", "blue"], ["red", 0, 30], ["blue", 60, 0]])
    read = partial(hfs_opt.read, path, setup="Colours")
    instance = read() if title else offered_readings(read, "sheet 'Colours'.*no unit")[0]
    assert instance.stages[0].setup.between["blue"]["red"] == instance.jobs[0].times["Paint"]


def test_the_clock_and_the_other_columns_are_kept(read_csv):
    instance = read_csv("Job,Customer,Cut (h) / A,Ash,2 / B,,3", origin="2026-03-02 06:00+01:00", unit="min")
    assert instance.to_dict()["clock"] == {"unit": "minutes", "origin": "2026-03-02 06:00"}
    assert [job.notes for job in instance.jobs] == [{"Customer": "Ash"}, {}]
    assert (read_csv("Job,Cut (h) / A,2").clock.unit, read_csv(JOBS).clock) == ("hours", None)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Order,Cut,Oven temp,Weld / A-1,30,230,45 / A-2,25,250,60 / A-3,40,180,35", "C2.*not a time"),
        (with_column("Blip,Blop", "75,0", "160,3", "235,1"), "E2.*follows from the stages"),
        (with_column("Blip", 4711, 4711, 4712), "D2.*codes"),
        (with_column("Released", 1, 0, 1), "D2.*only 0 and 1"),
        ("Order,Year,Price,Blip,Cut,Weld / A-1,26,7,2,30,45 / A-2,26,9,1,25,60 / A-3,26,8,3,40,35", "D2"),
    ],
)
def test_weak_signs_that_agree_stop_the_reader(read_csv, text, words):
    first, _ = offered_readings(partial(read_csv, text), words)
    assert times(first) == TIMES
    assert not any(job.release for job in first.jobs)


def test_order_numbers_name_the_jobs_wherever_they_stand(read_csv):
    text = "Plant,Blip order,Cut,Weld / 10,880012,30,45 / 10,880019,25,60"
    assert times(read_csv(text)) == {"880012": [30, 45], "880019": [25, 60]}


def test_one_step_number_at_several_places_is_asked_about(read_csv):
    rows = [f"{job},10,Saw,1 / {job},20,{place},2" for job, place in zip("ABC", ("Mill", "Lathe", "Mill"), strict=True)]
    by_place, by_step = offered_readings(partial(read_csv, " / ".join(["job,op,Blip,time", *rows])), "C2")
    assert (sorted(stages(by_place)), stages(by_step)) == (["Lathe", "Mill", "Saw"], ["10", "20"])
