"""Any other solver that PuLP finds. It runs to its end or its time limit, and reports through PuLP."""

import inspect
import math
import warnings
from collections.abc import Callable

import pulp

from hfs_opt.core.errors import InputError, UnsupportedError, unknown
from hfs_opt.core.run import Run
from hfs_opt.models.milp.model import Model
from hfs_opt.models.milp.reading import Values
from hfs_opt.models.milp.versions import Ending, make_solver, solve_with

# They would solve another problem: GLOP and CLARABEL drop integrality, CPSAT makes times whole.
_UNFIT = {"GLOP", "CLARABEL", "CPSAT", "CHOCO_CMD"}
_SHORT_NAMES = {
    "cbc": ("PULP_CBC_CMD", "COIN_CMD"),
    "scip": ("SCIP_PY", "SCIP_CMD"),
    "cplex": ("CPLEX_PY", "CPLEX_CMD"),
}
# Of the time left, the rest goes to writing the model for the solver and reading its answer.
_SOLVER_SHARE = 0.85


def find_solver(name: str) -> str:
    """PuLP's name for an installed solver, in any case and with or without its suffix."""
    known: dict[str, str] = {solver.lower(): solver for solver in pulp.listSolvers()}
    folded = name.lower()
    meant = _SHORT_NAMES.get(folded, (folded, f"{folded}_cmd"))
    candidates = [known[each.lower()] for each in meant if each.lower() in known]
    if not candidates:
        raise InputError(f"solver: {unknown('solver', name, [*_SHORT_NAMES, *known])}")
    if _UNFIT.issuperset(candidates):
        raise UnsupportedError(f"solver: {name} cannot solve a model with both whole and continuous variables")
    for candidate in candidates:
        if make_solver(candidate).available():
            return candidate
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        installed = ", ".join(solver for solver in pulp.listSolvers(onlyAvailable=True) if solver not in _UNFIT)
    raise UnsupportedError(f"solver: PuLP does not find {name} on this machine; it finds {installed}")


def run_other(run: Run, model: Model, name: str, take: Callable[[Values], None]) -> Ending:
    # Some solvers take whole seconds only.
    limit = None if math.isinf(run.remaining()) else max(1, int(_SOLVER_SHARE * run.remaining()))
    wanted = {"timeLimit": limit, "gapRel": 0, "warmStart": model.hint.is_known}
    accepted = inspect.signature(type(make_solver(name))).parameters
    solver = make_solver(name, **{setting: value for setting, value in wanted.items() if setting in accepted})
    variables = model.problem.variables()
    for variable in variables if model.hint.is_known else ():
        variable.setInitialValue(model.hinted[variable.name])
    began = run.clock.elapsed()
    try:
        ending = solve_with(model.problem, solver)
    except pulp.PulpSolverError as error:
        raise UnsupportedError(f"solver: {name} failed: {error}") from error
    if ending.has_solution:
        take({variable.name: variable.varValue or 0.0 for variable in variables})
    # Several of PuLP's interfaces call a run that was cut short optimal or infeasible.
    if run.cancelled.is_set() or (limit is not None and run.clock.elapsed() - began > 0.9 * limit):
        return Ending(ending.has_solution, optimal=False, infeasible=False)
    if not ending.optimal:
        return ending._replace(bound=None)
    # Without a setting for it, a solver may have stopped at its default gap, commonly 0.01%.
    # Otherwise the doubt is in the few digits of its answer file.
    gap = 1e-7 if "gapRel" in accepted else 1e-4
    return ending._replace(bound=(model.problem.objective.value() or 0.0) * (1 - gap))
