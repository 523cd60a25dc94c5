"""Builds the model, has it solved, and passes on what can be trusted."""

from hfs_opt.core.infeasibility import impossible_window
from hfs_opt.core.run import Run
from hfs_opt.models.milp.building import build_model
from hfs_opt.models.milp.highs import run_highs
from hfs_opt.models.milp.model import Model, StoppedError
from hfs_opt.models.milp.other_solvers import find_solver, run_other
from hfs_opt.models.milp.precision import proven_cost, solver_units
from hfs_opt.models.milp.reading import Values, read_decisions
from hfs_opt.models.milp.retiming import earliest_timetable
from hfs_opt.models.milp.versions import Ending


def check_solver(solver: str) -> None:
    """Refuses a solver that is unknown, not installed, or unfit for the model."""
    if solver.lower() != "highs":
        find_solver(solver)


def solve_milp(run: Run, solver: str = "highs") -> None:
    """Improves on the run's best schedule and bound, until they meet or the run ends."""
    other = None if solver.lower() == "highs" else find_solver(solver)
    if reason := impossible_window(run.shop):
        run.prove_infeasible(reason)
    if run.should_stop():
        return
    try:
        model = build_model(run.shop, solver_units(run.shop), run.found.best, run.should_stop)
    except StoppedError:
        return

    def take(values: Values) -> None:
        if timetable := earliest_timetable(run.shop, read_decisions(model, values)):
            run.offer(timetable)

    _conclude(run, model, run_other(run, model, other, take) if other else run_highs(run, model, take))


def _conclude(run: Run, model: Model, ending: Ending) -> None:
    """A claim that a schedule in hand disproves is numerical trouble in the solver, and is dropped."""
    if ending.infeasible and run.found.best is None and any(window.hard for window in run.shop.windows):
        run.prove_infeasible("the MILP solver proves that the jobs cannot all meet the hard windows together")
    elif ending.bound is not None:
        bound = proven_cost(model, ending.bound)
        if run.found.cost is None or bound <= run.found.cost:
            run.raise_bound(bound)
