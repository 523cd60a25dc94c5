"""The model, solved by HiGHS."""

import subprocess
import sys

import pytest

from hfs_opt import Instance, UnsupportedError
from hfs_opt.core.run import Run
from hfs_opt.core.shop import Shop
from hfs_opt.core.timetable import cost_of
from hfs_opt.models.milp import check_size, solve_milp
from hfs_opt.models.milp.size import coefficient_count
from hfs_opt.models.milp.versions import load_into_highs
from tests.enumeration import enumerate_optimum
from tests.models.milp_support import (
    assert_hint_solves_the_model,
    hard_shop,
    in_file_order,
    model_of,
    optimal_timetable,
    solved,
)
from tests.shops import CASE_NAMES, case, random_shop


@pytest.mark.parametrize("name", [name for name in CASE_NAMES if name.endswith("1" if "label" in name else "2")])
def test_proves_the_optimum_of_a_case(name):
    instance, optimum = case(name)
    found, objective = solved(instance)
    assert objective == optimum["objective"]
    assert found.bound == found.cost


@pytest.mark.parametrize("seed", range(30))
def test_agrees_with_enumeration_with_and_without_a_start(seed):
    instance = random_shop(seed, *[(4, 2, 2), (3, 3, 2), (3, 2, 3)][seed % 3])
    found, objective = solved(instance, in_file_order(Shop.of(instance)) if seed % 2 else None)
    assert objective == enumerate_optimum(instance)
    assert found.infeasible if objective is None else found.bound == found.cost


@pytest.mark.parametrize("seed", range(16))
def test_the_rows_for_lone_machines_with_setups_cut_off_no_optimum(seed):
    instance = random_shop(seed, 4, 2, 1, {"releases", "skips", "transport", "breaks"}, always={"setups", "objective"})
    shop = Shop.of(instance)
    found, objective = solved(instance, in_file_order(shop) if seed % 2 else None)
    assert objective == enumerate_optimum(instance)
    assert found.infeasible if objective is None else found.bound == found.cost


@pytest.mark.parametrize("name", CASE_NAMES)
def test_an_optimal_hint_solves_the_model(name):
    instance, timetable = optimal_timetable(name)
    assert_hint_solves_the_model(Shop.of(instance), timetable)


def test_a_poor_hint_solves_the_model_even_beyond_the_horizon():
    shops = [Shop.of(random_shop(seed, 5, 3, 3)) for seed in range(30)]
    hinted = [(shop, timetable) for shop in shops if (timetable := in_file_order(shop))]
    assert len(hinted) > 15
    for at, (shop, timetable) in enumerate(hinted):
        delay = at % 2 * shop.horizon
        assert_hint_solves_the_model(shop, timetable._replace(start=timetable.start + delay, end=timetable.end + delay))


def test_proves_infeasibility_that_no_single_job_shows():
    # Either job could go first and skip the setup, but not both.
    stages = [{"name": "A"}, {"name": "B", "setup": {"between": 3, "anticipatory": False}}]
    jobs = [{"name": name, "times": {"A": 1, "B": 1}} for name in "XY"]
    windows = [{"from": "A", "to": "B", "limit": 0, "until": "start", "hard": True}]
    found, objective = solved(Instance.from_dict({"stages": stages, "jobs": jobs, "windows": windows}))
    assert objective is None
    assert "hard windows" in found.infeasible


def test_a_time_out_keeps_the_start_and_claims_no_optimum(capfd):
    instance = hard_shop().with_objective("total_flow_time")
    start = in_file_order(Shop.of(instance))
    found, _ = solved(instance, start, deadline=0.7)
    assert found.bound < found.cost <= cost_of(Shop.of(instance), start)
    assert capfd.readouterr() == ("", "")


def test_cancelling_ends_a_solve_without_a_time_limit():
    class CancelledOnceScheduled(Run):
        def should_stop(self):
            return self.found.best is not None

    run = CancelledOnceScheduled(Shop.of(case("label-line-2")[0]))
    solve_milp(run)
    assert run.found.bound < run.found.cost


def test_a_large_model_is_refused_with_its_size_and_a_way_out():
    check_size(Shop.of(hard_shop()), 0.01)
    with pytest.raises(UnsupportedError, match=r"60 jobs on 15 machines make about [\d,]+ coeff.*time limit.*search"):
        check_size(Shop.of(Instance.from_matrix([[1] * 5] * 60, 3)), 1)
    with pytest.raises(UnsupportedError, match="memory"):
        check_size(Shop.of(Instance.from_matrix([[1] * 5] * 1000, 3)), float("inf"))


@pytest.mark.parametrize("seed", range(4))
def test_the_size_estimate_is_near_the_size(seed):
    shop = Shop.of(random_shop(seed, 12, 3, 3))
    assert 0.5 < coefficient_count(shop) / load_into_highs(model_of(shop).problem).getNumNz() < 2


@pytest.mark.parametrize("imports", ["highspy, ortools.sat.python.cp_model", "ortools.sat.python.cp_model, highspy"])
def test_highs_and_cp_sat_solve_in_one_process(imports):
    program = f"""
import {imports}
highs = highspy.Highs()
highs.silent()
highs.maximize(highs.addIntegral(0, 3))
model, solver = ortools.sat.python.cp_model.CpModel(), ortools.sat.python.cp_model.CpSolver()
model.maximize(model.new_int_var(0, 4, "x"))
solver.solve(model)
print(highs.getObjectiveValue(), solver.objective_value)
"""
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "3.0 4.0\n"
