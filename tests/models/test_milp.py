"""The model and HiGHS. The MILP's tests use no heuristic, so that they run wherever PuLP does."""

import subprocess
import sys

import pulp
import pytest

from hfs_opt import InputError, Instance, Schedule, UnsupportedError
from hfs_opt.core.run import Run
from hfs_opt.core.shop import Shop
from hfs_opt.core.timetable import cost_of, to_timetable
from hfs_opt.models.milp import check_size, check_solver, solve_milp
from hfs_opt.models.milp.building import build_model
from hfs_opt.models.milp.precision import proven_cost, solver_units
from hfs_opt.models.milp.reading import read_decisions
from hfs_opt.models.milp.retiming import Decisions, earliest_timetable
from hfs_opt.models.milp.size import coefficient_count
from hfs_opt.models.milp.versions import load_into_highs
from hfs_opt.solving.checking import certify
from tests.enumeration import enumerate_optimum
from tests.shops import CASE_NAMES, case, random_shop


def solved(instance, start=None, solver="highs", **settings):
    """The findings, with the checked objective of their schedule."""
    run = Run(Shop.of(instance), **settings)
    if start is not None:
        run.offer(start)
    solve_milp(run, solver)
    return run.found, None if run.found.best is None else certify(run.shop, run.found.best, "milp")[1].objective


def optimal_timetable(name):
    instance, optimum = case(name)
    return instance, to_timetable(Shop.of(instance), Schedule.from_dict(optimum))


def in_file_order(shop):
    """A poor schedule: every job on its first machine, alone, in the order of the file."""
    sequences = {(stage, machine): [] for stage in range(shop.stage_count) for machine in shop.machines(stage)}
    for job, stage in zip(*shop.visits.nonzero(), strict=True):
        sequences[stage, next(machine for machine in shop.machines(stage) if shop.times[job, machine])].append([job])
    pairs = [(early, late) for late in range(shop.job_count) for early in range(late)]
    ahead = [
        (*pair, s) for pair in pairs for s in shop.keep_order.nonzero()[0] if shop.visits[pair, s - 1 : s + 1].all()
    ]
    return earliest_timetable(shop, Decisions(sequences, ahead))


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


def assert_hint_solves_the_model(shop, timetable):
    model = build_model(shop, solver_units(shop), timetable)
    highs = load_into_highs(model.problem)
    for column, variable in enumerate(model.problem.variables()):
        hinted = model.hinted[variable.name]
        assert variable.lowBound <= hinted <= variable.upBound, variable.name
        highs.changeColBounds(column, hinted, hinted)
    highs.run()
    assert highs.modelStatusToString(highs.getModelStatus()) == "Optimal"
    assert highs.getObjectiveValue() * model.units.cost == pytest.approx(cost_of(shop, timetable))
    again = earliest_timetable(shop, read_decisions(model, model.hinted))
    assert cost_of(shop, again) <= cost_of(shop, timetable)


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


@pytest.mark.parametrize("unit", [1e-6, 1e-3, 1e5])
@pytest.mark.parametrize("seed", range(4))
def test_times_far_apart_or_close_together_give_no_false_bound(seed, unit):
    document = random_shop(seed, 4, 2, 2, {"setups", "objective", "batches"}).to_dict()
    for at, job in enumerate(document["jobs"]):
        job["times"]["S0"] = round(job["times"]["S0"] + unit * (at % 3), 6)
    instance = Instance.from_dict(document)
    found, objective = solved(instance)
    optimum = enumerate_optimum(instance)
    assert optimum * (1 - 1e-4) <= Shop.of(instance).objective(found.bound) <= optimum <= objective


def test_a_bound_is_rounded_up_only_beyond_the_tolerance():
    shop = Shop.of(Instance.from_matrix([[3, 4], [5, 6]]))
    model = build_model(shop, solver_units(shop))
    bounds = [13.9999999, 14.000001, 14.01, float("-inf"), float("inf")]
    assert [proven_cost(model, bound) for bound in bounds] == [14, 14, 15, 0, 0]


def hard_shop():
    return Instance.from_matrix(
        [[(job * 37 + stage * job * 11) % 89 + 5 for stage in range(4)] for job in range(14)], 3
    )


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
    assert 0.5 < coefficient_count(shop) / load_into_highs(build_model(shop, solver_units(shop)).problem).getNumNz() < 2


def test_unknown_and_missing_solvers_are_refused():
    with pytest.raises(InputError, match="unknown solver 'gurobbi'; the nearest known one is 'gurobi'"):
        check_solver("gurobbi")
    with pytest.raises(UnsupportedError, match=r"does not find mipcl .* it finds .*HiGHS"):
        check_solver("mipcl")


@pytest.mark.skipif("PULP_CBC_CMD" not in pulp.listSolvers(), reason="this PuLP comes without CBC")
def test_cbc_proves_an_optimum_and_claims_none_after_a_time_out(capfd):
    instance, optimum = case("everything-1")
    found, objective = solved(instance, solver="cbc")
    assert (objective, found.bound) == (optimum["objective"], found.cost)
    instance = hard_shop().with_objective("total_flow_time")
    found, _ = solved(instance, in_file_order(Shop.of(instance)), solver="cbc", deadline=1.5)
    assert found.bound < found.cost
    assert capfd.readouterr().out == ""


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
