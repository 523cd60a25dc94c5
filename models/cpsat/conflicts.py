"""Names the hard windows that make a shop infeasible."""

from contextlib import suppress

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntVar

from hfs_opt.core.errors import UnsupportedError
from hfs_opt.core.run import Findings, Run
from hfs_opt.core.shop import Shop
from hfs_opt.core.timetable import Timetable
from hfs_opt.models.cpsat.domains import domains_of
from hfs_opt.models.cpsat.engine import new_solver, run_solver
from hfs_opt.models.cpsat.formulation import add_operations_and_machines
from hfs_opt.models.cpsat.model import Model, StoppedError
from hfs_opt.models.cpsat.timing import keep_window

JobWindow = tuple[int, int]
"""A job, and the index of a hard window that binds it."""

_WORK_PER_TRIAL = 1.0
_MOST_NAMED = 3


def explain_infeasibility(run: Run) -> str:
    """For a shop that is proven infeasible: a few jobs whose windows cannot all hold, as few as time allows."""
    shop = run.shop
    conflict = [(job, at) for at, window in enumerate(shop.windows) if window.hard for job in window.jobs.tolist()]
    with suppress(StoppedError, UnsupportedError):
        # The proof has settled the run's own findings, which would stop the solver at once.
        conflict = _shrink(run.part(run.remaining() * 0.9, found=Findings(), workers=1), conflict)
    return _describe(shop, conflict)


def _shrink(run: Run, conflict: list[JobWindow]) -> list[JobWindow]:
    shop = run.shop
    model = Model(shop, domains_of(shop, None), Timetable.empty(shop), None, run.should_stop)
    add_operations_and_machines(model)
    binds = {each: model.boolean(False) for each in conflict}
    for (job, window), literal in binds.items():
        keep_window(model, shop.windows[window], job).only_enforce_if(literal)
    model.clear_hints()
    conflict = _core(run, model, binds, conflict) or conflict
    for each in list(conflict):
        if each in conflict and len(conflict) > 1 and not run.should_stop():
            conflict = _core(run, model, binds, [other for other in conflict if other != each]) or conflict
    return conflict


def _core(run: Run, model: Model, binds: dict[JobWindow, IntVar], assumed: list[JobWindow]) -> list[JobWindow]:
    """Some of the assumed that are proven to conflict; none if there is no such proof."""
    model.cp.clear_assumptions()
    model.cp.add_assumptions([binds[each] for each in assumed])
    solver = new_solver(run)
    solver.parameters.max_deterministic_time = _WORK_PER_TRIAL
    if run_solver(run, solver, model.cp) != cp_model.INFEASIBLE:
        return []
    core = set(solver.sufficient_assumptions_for_infeasibility())
    return [each for each in assumed if binds[each].index in core] or assumed


def _describe(shop: Shop, conflict: list[JobWindow]) -> str:
    def words(each: JobWindow) -> tuple[str, str]:
        window = shop.instance.windows[each[1]]
        span = f"window of {window.limit} from {window.from_stage!r} to its {window.until} at {window.to_stage!r}"
        return f"job {shop.instance.jobs[each[0]].name!r}", span

    (job, window), *others = map(words, conflict[:_MOST_NAMED])
    conditions = [f"{other} meets its {span}" for other, span in others]
    if len(conflict) > _MOST_NAMED:
        conditions.append(f"{len(conflict) - _MOST_NAMED} more hard window(s) of jobs hold")
    return f"{job} cannot meet its hard {window}" + (f" while {' and '.join(conditions)}" if conditions else "")
