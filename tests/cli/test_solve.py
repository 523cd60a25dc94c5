import json

import pytest

import hfs_opt
from hfs_opt import Instance
from tests.commands import hfs_opt_command
from tests.shops import CASES

QUICK = ("--method", "search", "--iterations", 20, "--workers", 1, "--time-limit", 60)
IMPOSSIBLE = {
    "stages": [{"name": "a"}, {"name": "b"}],
    "jobs": [{"name": "slow", "times": {"a": 1, "b": 5}}],
    "windows": [{"from": "a", "to": "b", "limit": 4, "hard": True}],
}


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def solve_json(*arguments):
    status, out, err = hfs_opt_command("solve", *arguments, "--json")
    assert status == 0, err
    return json.loads(out)


@pytest.mark.parametrize("plan", ["plan.json", "plan.csv", "plan.xlsx"])
def test_a_written_plan_is_checked_and_started_from(plan):
    result = solve_json("example:bakery", *QUICK, "--out", plan)
    status, out, _ = hfs_opt_command("check", "example:bakery", plan, "--json")
    assert (status, json.loads(out)["objective"]) == (0, result["objective"])
    again = solve_json("example:bakery", *QUICK, "--iterations", 0, "--start", plan, "--out", plan)
    assert again["objective"] <= result["objective"]


@pytest.mark.parametrize("plan", ["plan.json", "plan.csv"])
def test_the_tables_encoding_is_not_forced_on_the_plan(tmp_path, plan):
    (tmp_path / "orders.csv").write_text("Job,Cut\nMüller,4\n", encoding="cp1252")
    solve_json("orders.csv", *QUICK, "--encoding", "cp1252", "--out", plan)
    assert hfs_opt_command("check", "orders.csv", plan, "--encoding", "cp1252").status == 0


def test_a_start_is_never_made_worse():
    optimum = CASES / "everything-1.optimal.json"
    result = solve_json(CASES / "everything-1.json", *QUICK, "--iterations", 0, "--start", optimum)
    assert result["objective"] == json.loads(optimum.read_text())["objective"]


def test_a_start_may_be_a_method():
    hfs_opt.write(Instance.from_matrix([[1, 9, 1], [5, 1, 5], [4, 4, 4]]), "shop.json")
    assert solve_json("shop.json", *QUICK)["status"] == "feasible"
    result = solve_json("shop.json", *QUICK, "--start", "cpsat")
    assert (result["method"], result["status"]) == ("search", "optimal")


def test_one_worker_a_seed_and_an_iteration_limit_repeat_the_schedule():
    first, second = (solve_json("example:bakery", *QUICK, "--seed", 5) for _ in range(2))
    assert (first["seed"], first["operations"]) == (5, second["operations"])


def test_the_objective_can_be_replaced():
    result = solve_json("example:bakery", *QUICK, "--objective", "0.5*makespan+2*tardy_jobs")
    assert [(term["term"], term["weight"]) for term in result["terms"]] == [("makespan", 0.5), ("tardy_jobs", 2)]


def test_an_objective_that_is_always_zero_gets_a_note_on_standard_error():
    hfs_opt.write(Instance.from_matrix([[1, 2]]), "shop.json")
    _, out, err = hfs_opt_command("solve", "shop.json", *QUICK, "--objective", "tardy_jobs", "--json")
    assert json.loads(out)["objective"] == 0
    assert "Note: no job has a due date" in err


def test_without_a_schedule_the_status_is_1_and_an_old_table_stays(tmp_path):
    hfs_opt.write(Instance.from_dict(IMPOSSIBLE), "shop.json")
    (tmp_path / "plan.csv").write_text("old")
    status, out, err = hfs_opt_command("solve", "shop.json", "--out", "plan.csv")
    assert (status, (tmp_path / "plan.csv").read_text()) == (1, "old")
    assert "infeasible" in out and "'slow'" in out and "plan.csv was not written" in err


def test_names_reach_the_terminal_as_text():
    name = "[red]\x1b[2J\x9b\nStatus"
    shop = {"name": name, "stages": [{"name": name}], "jobs": [{"name": name, "due": 0, "times": {name: 1}}]}
    hfs_opt.write(Instance.from_dict(shop), "shop.json")
    summary = hfs_opt_command("solve", "shop.json", *QUICK).out
    assert summary.count(r"[red]\x1b[2J\x9b\nStatus") == 3
    assert hfs_opt_command("solve", "shop.json", *QUICK, "--json").out.isascii()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("missing.json", "missing.json: cannot be read: no such file"),
        (".", ".: cannot be read"),
        ("example:bakry", "nearest known one is 'bakery'"),
        ("shop.json --method cpsatt", "nearest known one is 'cpsat'"),
        ("shop.json --objective make-span", "nearest known one is 'makespan'"),
        ("shop.json --time-limit 0", "time limit: must be a positive"),
        ("shop.json --time-limit nan", "time limit: must be a positive"),
        ("shop.json --workers 0", "workers: must be a whole number"),
        ("shop.json --seed -1", "seed: must be a whole number"),
        ("shop.json --option fast", "--option: must be KEY=VALUE"),
        ("shop.json --method cpsat --option warmstart=no", "nearest known one is 'warm_start'"),
        ("shop.json --solver highs", "needs --method milp"),
        ("shop.json --method milp --solver nonesuch", "nonesuch"),
        ("shop.json --start plan.json", "plan.json: cannot be read"),
        ("shop.json --start shop.json", "holds an instance"),
        ("shop.json --start empty.json --now noon", "--now: 'noon' is neither a date"),
        ("shop.json --out shop.json", "is the input file"),
        # The input is missing too, so these show that outputs are looked at first.
        ("missing.json --out nowhere/plan.json", "the folder 'nowhere' does not exist"),
        ("missing.json --out plan.doc", "must be one of .json, .csv"),
        ("missing.json --gantt nowhere/plan.png", "nowhere"),
        ("missing.json --gantt plan.bmp", "plan.bmp"),
    ],
)
def test_a_mistake_gets_status_2_and_one_message(tmp_path, arguments, message):
    hfs_opt.write(Instance.from_matrix([[1]]), "shop.json")
    (tmp_path / "empty.json").write_text('{"operations": []}')
    status, out, err = hfs_opt_command("solve", *arguments.split(), "--json")
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert message in err


def test_a_misspelt_flag_gets_status_2():
    status, _, err = hfs_opt_command("solve", "example:bakery", "--timelimit", 3)
    assert status == 2 and "--time-limit" in err
