"""HiGHS, driven directly once PuLP has loaded it: for the warm start, the interrupt, and its own status and bound."""

from collections.abc import Callable
from typing import Any

import highspy

from hfs_opt.core.run import Run
from hfs_opt.models.milp.model import Model
from hfs_opt.models.milp.precision import USUAL_STEPS, closing_gap, step_count
from hfs_opt.models.milp.reading import Values
from hfs_opt.models.milp.versions import Ending, load_into_highs

_STATUS = highspy.HighsModelStatus
_ORDERLY_ENDS = (_STATUS.kOptimal, _STATUS.kInfeasible, _STATUS.kTimeLimit, _STATUS.kInterrupt)
# Big-M rows leave a weak relaxation, so a proof takes many nodes. Work that makes each node dearer does not pay.
_QUICK_NODES = {"mip_pscost_minreliable": 0, "mip_allow_restart": False, "mip_allow_cut_separation_at_nodes": False}
# HiGHS's own heuristics rarely beat a warm start.
_NO_HEURISTICS = {
    "mip_heuristic_effort": 0.0,
    **{f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")},
}


def run_highs(run: Run, model: Model, step: int, take: Callable[[Values], None]) -> Ending:
    """Hands each better solution to `take` as it is found. The optimum is a multiple of `step`."""
    highs = load_into_highs(model.problem)
    names = [variable.name for variable in model.problem.variables()]
    options = {
        # HiGHS overshoots a little, and a bound that comes too late is lost.
        "time_limit": max(0.95 * run.remaining(), run.remaining() - 1),
        "mip_rel_gap": 0.0,
        "mip_abs_gap": closing_gap(model, step),
        "mip_feasibility_tolerance": 1e-6 if step_count(model.shop, model.ranges) <= USUAL_STEPS else 1e-8,
        "random_seed": run.seed % 2**31,
        "threads": 1,
        **_QUICK_NODES,
        **(_NO_HEURISTICS if model.hint.is_known else {}),
    }
    for option, value in options.items():
        highs.setOptionValue(option, value)
    if model.hint.is_known:
        highs.setSolution(len(names), list(range(len(names))), [model.hinted[name] for name in names])

    def take_columns(columns: Any) -> None:
        take(dict(zip(names, columns, strict=True)))

    def take_improvement(event: Any) -> None:
        try:
            take_columns(event.data_out.mip_solution)
        except Exception as failure:  # HiGHS would swallow it.
            failures.append(failure)

    failures: list[Exception] = []
    highs.cbMipImprovingSolution.subscribe(take_improvement)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(run.should_stop() or bool(failures)))
    highs.run()
    if failures:
        raise failures[0]
    status, info = highs.getModelStatus(), highs.getInfo()
    has_solution = info.primal_solution_status == highspy.kSolutionStatusFeasible
    if has_solution:
        take_columns(highs.getSolution().col_value)
    if status not in _ORDERLY_ENDS:
        run.found.unproven = f"HiGHS gave up with the status {highs.modelStatusToString(status)!r}; use method cpsat"
    bound = info.mip_dual_bound if status in _ORDERLY_ENDS and status != _STATUS.kInfeasible else None
    return Ending(has_solution, status == _STATUS.kOptimal, status == _STATUS.kInfeasible, bound)
