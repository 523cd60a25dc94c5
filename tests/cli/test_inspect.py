import json

from tests.commands import hfs_opt_command

ORDERS = "Order,Customer,Qty,Cut (min/pc),Cure (h)\nA,Ash,10,1.5,2\nB,Elm,4,2,-\nTotal,,14,,\n"


def inspect(tmp_path, text, *flags):
    (tmp_path / "orders.csv").write_text(text)
    return hfs_opt_command("inspect", tmp_path / "orders.csv", *flags)


def test_it_shows_the_columns_the_first_jobs_and_what_is_left_out(tmp_path):
    status, out, err = inspect(tmp_path, ORDERS)
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert (status, err) == (0, "")
    assert {
        "B Customer left out: not a stage",
        "C Qty quantity",
        "D Cut (min/pc) time at Cut minutes per piece",
        "A A 0 - 1 15 120",
        "'Total' at A4",
    } <= set(lines)


def test_as_json(tmp_path):
    shown = json.loads(inspect(tmp_path, ORDERS, "--json").out)
    assert [column["role"] for column in shown["columns"]] == ["name", None, "quantity", "time at Cut", "time at Cure"]
    assert shown["first_jobs"][1]["times"] == {"Cut": 8}


def test_a_doubt_is_shown_with_its_flags(tmp_path):
    status, _, err = inspect(tmp_path, "Order,Priority,Due,Cut\nA,1,9,5\nB,2,9,4\n")
    assert (status, err.splitlines()[1]) == (2, "  1 is the most urgent: --priority low-first")


def test_a_file_that_is_no_table():
    status, out, _ = hfs_opt_command("inspect", "example:bakery")
    assert (status, "The first 5 of" in out) == (0, True)
