"""Times per piece and rates, in one table or in orders, routings and machines."""

from functools import partial

import pandas as pd
import pytest

import hfs_opt
from hfs_opt import InputError
from tests.io.tables.readings import offered_readings, stages, times

ORDERS = [["Order", "Item", "Qty"], ["A", "Gate", 10], ["B", "Shelf", 40], ["C", "gate", 5]]
WIDE = [["Product", "Cut", "Weld"], ["Gate", 3, 6], ["Shelf", 1.5, None], ["Unused", "?", 1]]
LONG = [
    ["Product", "Step", "Work center", "Setup", "Run"],
    ["Gate", 20, "Weld", 0, 6],
    ["Gate", 10, "Cut", 0, 3],
    ["Shelf", 10, "Cut", 0, 1.5],
    ["Unused", 10, "Weld", 0, 1],
    ["Unused", 20, "Cut", 0, 1],
]
ACROSS = [["Stage", "Gate", "Shelf"], ["Cut", 3, 1.5], ["Weld", 6, None]]
JOINED = {"A": [30, 60], "B": [60, 0], "C": [15, 30]}


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Cut (min/pc)", 0.5),
        ("Cut min per piece", 0.5),
        ("Cut_min_per_pc", 0.5),
        ("Cut per unit (min)", 0.5),
        ("Cut [s/Stk]", 30),
        ("Cut (h/120)", 1),
        ("Cut cycle time (s)", 30),
        ("Cut (pcs/h)", 120),
        ("Cut pcs/min", 2),
        ("Cut UPH", 120),
        ("Cut (min/order)", 50),
    ],
)
def test_each_way_to_state_fifty_minutes_for_a_hundred_pieces(read_csv, header, cell):
    instance = read_csv(f"Order,Qty,{header} / A,100,{cell}", unit="minutes")
    assert (stages(instance), times(instance)) == (["Cut"], {"A": [50]})


@pytest.mark.parametrize(
    "text",
    [
        "Order,Qty,Cut setup (min),Cut (min/pc),Cure (h) / A,100 pcs,10,0.5,2",
        "Order,Qty,Setup (min),Cut (min/pc),Setup (h),Cure (h) / A,100,10,0.5,1,1",
        ",,Cut,,Cure / Order,Qty,Setup (min),Run (min/pc),Time (h) / A,100,10,0.5,2",
        "Order,Qty,Stage,Setup (min),Run (min/pc) / A,100,Cut,10,0.5 / A,,Cure,120,0",
        "Order,Qty,Base qty,Stage,Setup (min),Time (min) / A,100,10,Cut,10,5 / A,100,100,Cure,0,120",
        "Order,Sheets,Racks,Cut (min/sheet),Cure (racks/h) / A,30,4,2,2",
    ],
)
def test_a_setup_and_a_time_per_order_are_not_multiplied(read_csv, text):
    assert times(read_csv(text)) == {"A": [60, 120]}


@pytest.mark.parametrize(
    "text",
    [
        "Order,Item,Qty,Cut / A,Gate,10,30 / B,Gate,20,30 / C,Rail,5,8",
        "Order,Qty,Cut,Total / A,10,30,300 / B,20,7,140 / C,5,8,40",
        "Order,Qty,Cut (s) / A,10,30 / B,200,7",
        "Order,Qty,Cut setup,Cut / A,10,0,30 / B,20,5,7",
    ],
)
def test_signs_of_times_per_piece_stop_the_reader(read_csv, text):
    readings = offered_readings(partial(read_csv, text), "may be per piece of 'Qty'")
    assert [times(each)["A"] for each in readings] == [[300], [30]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [("Order,Qty ordered,Qty open,Cut (min/pc) / A,10,4,2", [20, 8]), ("Order,Width,Cut (min/pc) / A,10,2", [20, 2])],
)
def test_an_unclear_quantity_is_asked_about(read_csv, text, expected):
    assert [times(each)["A"][0] for each in offered_readings(partial(read_csv, text), "quantity")] == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Order,Qty,Cut (min/pc) / A,5,2 / B,,3", "B3.*needs a quantity"),
        ("Order,Cut (pcs/h) / A,5", "B2.*needs each order's quantity"),
        ("Order,Qty (t),Mix (kg/h) / A,5,900", "C2.*counts in kg"),
    ],
)
def test_a_missing_quantity_is_refused(read_csv, text, words):
    with pytest.raises(InputError, match=words):
        read_csv(text)


@pytest.mark.parametrize("routings", [WIDE, LONG, ACROSS])
def test_orders_find_their_routings_on_a_sheet_in_a_file_or_in_a_frame(workbook, tmp_path, routings):
    joined = hfs_opt.read(workbook(Second=routings, First=ORDERS))
    assert (times(joined), [job.family for job in joined.jobs]) == (JOINED, ["Gate", "Shelf", "Gate"])
    orders, frame = (pd.DataFrame(rows[1:], columns=rows[0]) for rows in (ORDERS, routings))
    frame.to_csv(tmp_path / "routings.csv", index=False)
    for source in (frame, tmp_path / "routings.csv"):
        assert times(hfs_opt.read(orders, routings=source)) == JOINED


@pytest.mark.parametrize(
    ("machines", "cut"),
    [
        ([["Machine", "Stage", "Speed"], ["Old", "Cut", 1], ["New", "Cut", 1.5]], {"Old": 30, "New": 20}),
        ([["Name", "Blip", "Efficiency"], ["Old", "Cut", 50], ["New", "Cut", 100]], {"Old": 60, "New": 30}),
        ([["Machine", "Stage", "Speed"], ["Old", "Cut", "50%"], ["New", "Cut", "50%"]], 60),
        ([["Work center", "Machines"], ["Cut", 2]], 30),
    ],
)
def test_a_table_of_machines(workbook, machines, cut):
    path = workbook(Orders=ORDERS, Routings=WIDE, Shop=machines)
    instance = hfs_opt.read(path, resources="Shop")
    assert (times(instance)["A"], len(instance.stages[0].machines)) == ([cut, 60], 2)


def test_routings_may_name_machines_and_a_faster_one_sets_up_no_faster(workbook):
    routings = [
        ["Item", "Machine", "Setup", "Time"],
        ["Gate", "Old", 5, 3],
        ["Gate", "New", 5, 3],
        ["Gate", "Robot", 0, 6],
    ]
    routings += [["Shelf", "New", 0, 1], ["Shelf", "Old", 0, 2]]
    machines = [["Machine", "Stage", "Speed"], ["Old", "Cut", 1], ["New", "Cut", 2], ["Robot", "Weld", 1]]
    instance = hfs_opt.read(workbook(Orders=ORDERS, Routings=routings, Machines=machines))
    assert (stages(instance), times(instance)["A"]) == (["Cut", "Weld"], [{"Old": 35, "New": 20}, {"Robot": 60}])


def test_machines_with_rates_need_no_routings(workbook):
    machines = [["Machine", "Stage", "Rate (pcs/min)"], ["Old", "Cut", 1], ["New", "Cut", 2], ["Robot", "Weld", 5]]
    assert times(hfs_opt.read(workbook(Orders=ORDERS, Machines=machines)))["B"] == [{"Old": 40, "New": 20}, 8]


def test_a_flag_finds_its_column_in_any_of_the_tables(workbook):
    path = workbook(Orders=ORDERS, Routings=WIDE)
    instance = hfs_opt.read(path, ignore="Weld", column_units={"Cut": "h/pc"}, unit="min")
    assert times(instance)["A"] == [1800]
    with pytest.raises(InputError, match="unknown column 'Wled'"):
        hfs_opt.read(path, ignore="Wled")


def test_two_sheets_of_routings_need_a_choice(workbook):
    path = workbook(Orders=ORDERS, Now=WIDE, Then=[["Product", "Cut"], ["Gate", 1], ["Shelf", 2]])
    readings = offered_readings(partial(hfs_opt.read, path), "several sheets")
    assert [times(each)["A"] for each in readings] == [[30, 60], [10]]


def test_a_sheet_with_its_own_times_is_joined_to_nothing(workbook):
    jobs = [["Order", "Product", "Qty", "Zig", "Zag"], ["A", "Gate", 3, 5, 7], ["B", "Shelf", 4, 4, 9]]
    path = workbook(Jobs=jobs, Stock=[["Product", "Blip"], ["Gate", 12], ["Shelf", 30]])
    assert times(hfs_opt.read(path)) == {"A": [5, 7], "B": [4, 9]}


@pytest.mark.parametrize(
    ("product", "words"),
    [
        ("Unused", r"job 'A' \(Gate\) visits 'Cut' before 'Weld', but job 'D' \(Unused\) visits 'Weld' before 'Cut'"),
        ("Gale", "B5.*no routing.*'Gale'.*'Gate'"),
    ],
)
def test_an_order_without_a_flow_shop_s_routing_is_refused(workbook, product, words):
    with pytest.raises(InputError, match=words):
        hfs_opt.read(workbook(Orders=[*ORDERS, ["D", product, 1]], Routings=LONG))


def test_each_file_has_its_own_decimal_mark(read_csv, tmp_path):
    (tmp_path / "routings.csv").write_text("Product,Cut\nGate,0.5\n")
    read = partial(read_csv, routings=tmp_path / "routings.csv")
    assert times(read("Order;Product;Qty;Due / A;Gate;1.200;9000,5")) == {"A": [600]}
    with pytest.raises(InputError, match=r"'1\.200' is ambiguous"):
        read("Order;Product;Qty / A;Gate;1.200")


def test_a_total_is_no_machine_and_a_misspelt_stage_loses_none(workbook):
    machines = [["Machine", "Stage", "Speed"], ["Old", "Cut", 1], ["New", "Cut", 1], ["Total", None, 2]]
    read = partial(hfs_opt.read, resources="Shop")
    assert len(read(workbook(Orders=ORDERS, Routings=WIDE, Shop=machines)).stages[0].machines) == 2
    with pytest.raises(InputError, match=r"B3.*also spelled 'Cut'"):
        read(workbook(Orders=ORDERS, Routings=WIDE, Shop=[*machines[:2], ["New", "CUT", 1]]))
