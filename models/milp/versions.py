"""All that differs between PuLP 3.3 and PuLP 4."""

import warnings
from typing import Any, NamedTuple

import pulp

_IS_PULP_3 = not hasattr(pulp, "LpSolveStats")


class Ending(NamedTuple):
    """What a solver says of its own run."""

    has_solution: bool
    optimal: bool
    infeasible: bool
    bound: float | None = None


def load_into_highs(problem: Any) -> Any:
    """A silent `highspy.Highs` that holds the problem, with columns in the order of `problem.variables()`."""
    solver = pulp.HiGHS(msg=False)
    if _IS_PULP_3:
        solver.createAndConfigureSolver(problem)
    solver.buildSolverModel(problem)
    return problem.solverModel


def solve_with(problem: Any, solver: Any) -> Ending:
    outcome = problem.solve(solver)
    if _IS_PULP_3:
        # Its `status` says Optimal after a time-out too.
        optimal = problem.sol_status == pulp.LpSolutionOptimal
        has_solution = optimal or problem.sol_status == pulp.LpSolutionIntegerFeasible
        return Ending(has_solution, optimal, outcome == pulp.LpStatusInfeasible)
    statuses = pulp.LpSolveStatus
    # A solver that closes its gap, even one of 0, may report that as the reason why it stopped.
    optimal = outcome.has_solution and outcome.status in (statuses.Optimal, statuses.GapLimit)
    return Ending(outcome.has_solution, optimal, outcome.status == statuses.Infeasible)


def make_solver(name: str, **settings: Any) -> Any:
    with warnings.catch_warnings():
        # PuLP 3.3 warns that version 4 comes without its CBC.
        warnings.simplefilter("ignore", DeprecationWarning)
        return pulp.getSolver(name, msg=False, **settings)
