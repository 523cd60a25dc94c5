"""Solvers other than HiGHS, of which CBC is the one at hand."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

import pulp
import pytest

from hfs_opt import InputError, UnsupportedError, read
from hfs_opt.core.shop import Shop
from hfs_opt.models.milp import check_solver
from hfs_opt.models.milp.solver_process import solve_in_child
from tests.models.milp_support import FAULTS, hard_shop, in_file_order, needs_cbc, solved

needs_proc = pytest.mark.skipif(not Path("/proc/self/cwd").exists(), reason="processes are looked up in /proc")


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    folder = tmp_path / "with a space"
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", None)
    return folder


def programs_in(folder):
    names = []
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if os.readlink(process / "cwd").startswith(str(folder)):
                names.append((process / "comm").read_text().strip())
    return names


def comes_true(condition):
    for _ in range(3000):
        if condition():
            return True
        time.sleep(0.02)
    return False


def test_unknown_and_missing_solvers_are_refused():
    with pytest.raises(InputError, match="unknown solver 'gurobbi'; the nearest known one is 'gurobi'"):
        check_solver("gurobbi")
    with pytest.raises(UnsupportedError, match=r"does not find mipcl .* it finds .*HiGHS"):
        check_solver("mipcl")


def test_a_missing_cbc_comes_with_the_way_to_get_it(monkeypatch):
    monkeypatch.setattr(pulp.COIN_CMD, "available", lambda _: False)
    with pytest.raises(UnsupportedError, match=r"pip install 'pulp\[cbc\]'"):
        check_solver("coin_cmd")


def test_a_failing_solver_is_reported_with_its_cause(temporary):
    problem = pulp.LpProblem("any")
    problem.setObjective(1 * problem.add_variable("x", 0, 1))
    with pytest.raises(UnsupportedError, match=r"COIN_CMD failed: .*nowhere"):
        solve_in_child(problem, "COIN_CMD", {"path": "nowhere"}, lambda: False)
    assert not list(temporary.iterdir())


@needs_cbc
def test_cbc_proves_an_optimum_in_a_folder_with_a_space(temporary, capfd):
    found, objective = solved(read(FAULTS / "cbc-gap.json"), solver="cbc")
    assert (objective, found.bound) == (9, found.cost)
    assert not list(temporary.iterdir())
    assert capfd.readouterr() == ("", "")


@needs_cbc
def test_cbc_claims_no_optimum_after_a_time_out():
    instance = hard_shop().with_objective("total_flow_time")
    found, _ = solved(instance, in_file_order(Shop.of(instance)), solver="cbc", deadline=2.5)
    assert found.bound < found.cost


@needs_cbc
@needs_proc
def test_cancelling_leaves_no_process_or_file(temporary):
    cancelled = threading.Event()
    threading.Thread(target=lambda: (comes_true(lambda: "cbc" in programs_in(temporary)), cancelled.set())).start()
    solved(hard_shop().with_objective("total_flow_time"), solver="cbc", cancelled=cancelled)
    assert not list(temporary.iterdir())
    assert comes_true(lambda: not programs_in(temporary))


@needs_cbc
@needs_proc
def test_a_killed_process_leaves_no_solver_or_file(temporary):
    program = (
        "from tests.models.milp_support import *; solved(hard_shop().with_objective('total_flow_time'), solver='cbc')"
    )
    with subprocess.Popen([sys.executable, "-c", program], cwd=Path(__file__).parents[2]) as process:
        has_started = comes_true(lambda: "cbc" in programs_in(temporary))
        process.kill()
    assert has_started
    assert comes_true(lambda: not programs_in(temporary) and not list(temporary.iterdir()))
