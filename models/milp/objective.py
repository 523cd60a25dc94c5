"""The terms of the objective."""

from pulp import lpSum

from hfs_opt.core.bounds import term_bounds
from hfs_opt.core.shop import CostTerm, Measure
from hfs_opt.models.milp.loads import limit_on_time_work, load_largest_overrun
from hfs_opt.models.milp.model import Linear, Model
from hfs_opt.models.milp.ranges import last_stage


def add_objective(model: Model) -> None:
    for number, (term, least) in enumerate(zip(model.shop.terms, term_bounds(model.shop), strict=True), 1):
        name = term.name.replace("_", ".") + (f".{number}" if len(model.shop.terms) > 1 else "")
        if term.measure == Measure.LARGEST:
            _largest(model, term, name, least // term.weights[0])
        elif term.measure == Measure.TOTAL:
            _total(model, term, name)
        elif term.measure == Measure.COUNT:
            late = _count(model, term, name)
            model.late |= {(number - 1, job): each for job, each in zip(term.jobs.tolist(), late, strict=True)}
        else:
            model.priced += [(w, model.lost[job]) for job, w in zip(term.jobs.tolist(), term.weights, strict=True)]
    # PuLP cannot write an objective without variables.
    priced = model.priced or [(0, model.binary("nothing", False))]
    model.problem.setObjective(lpSum(float(price / model.units.cost) * variable for price, variable in priced))


class _Overrun:
    """A job's end at the term's stage less its due date: an expression, with its range and its hint in ticks."""

    def __init__(self, model: Model, term: CostTerm, job: int, due: int) -> None:
        overrun = model.moved(model.end_by(job, last_stage(model.shop, term)), -due)
        self.label, self.value = model.labels.jobs[job], overrun.value
        self.least, self.most, self.hinted = max(0, overrun.least), max(0, overrun.most), max(0, overrun.hint)


def _overruns(model: Model, term: CostTerm) -> list[_Overrun]:
    return [_Overrun(model, term, job, due) for job, due in zip(term.jobs.tolist(), term.due.tolist(), strict=True)]


def _largest(model: Model, term: CostTerm, name: str, least: int) -> None:
    overruns = _overruns(model, term)
    most, hinted = max(overrun.most for overrun in overruns), max(overrun.hinted for overrun in overruns)
    largest = model.span(name, least, max(least, most), hinted, price=term.weights[0]).value
    for overrun in overruns:
        if overrun.most > least:
            model.require(f"measure_{name}_{overrun.label}", largest >= overrun.value)
    if most > least:
        load_largest_overrun(model, term, name, largest)


def _total(model: Model, term: CostTerm, name: str) -> None:
    for overrun, weight in zip(_overruns(model, term), term.weights, strict=True):
        if overrun.most:
            share = model.span(f"{name}_{overrun.label}", overrun.least, overrun.most, overrun.hinted, price=weight)
            model.require(f"measure_{name}_{overrun.label}", share.value >= overrun.value)


def _count(model: Model, term: CostTerm, name: str) -> list[Linear]:
    late = []
    for overrun, weight in zip(_overruns(model, term), term.weights, strict=True):
        late.append(model.binary(f"{name}_{overrun.label}", overrun.hinted))
        model.priced.append((weight, late[-1]))
        rule = late[-1] >= 1 if overrun.least else model.time(overrun.most) * late[-1] >= overrun.value
        model.require(f"measure_{late[-1].name}", rule if overrun.most else late[-1] <= 0)
    limit_on_time_work(model, term, name, late)
    return late
