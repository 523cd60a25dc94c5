"""The terms of the objective."""

from pulp import lpSum

from hfs_opt.core.bounds import term_bounds
from hfs_opt.core.shop import CostTerm, Measure
from hfs_opt.models.milp.loads import limit_on_time_work, load_largest_overrun
from hfs_opt.models.milp.model import Model, Priced
from hfs_opt.models.milp.ranges import last_stage


def add_objective(model: Model) -> None:
    priced: Priced = []
    for number, (term, least) in enumerate(zip(model.shop.terms, term_bounds(model.shop), strict=True), 1):
        name = term.name.replace("_", ".") + (f".{number}" if len(model.shop.terms) > 1 else "")
        if term.measure == Measure.LARGEST:
            priced += _largest(model, term, name, least // term.weights[0])
        elif term.measure == Measure.TOTAL:
            priced += _total(model, term, name)
        elif term.measure == Measure.COUNT:
            priced += _count(model, term, name)
        else:
            priced += [(w, model.lost[job]) for job, w in zip(term.jobs.tolist(), term.weights, strict=True)]
    model.priced = priced
    # PuLP cannot write an objective without variables.
    priced = priced or [(0, model.span("nothing", 0, 0, 0))]
    model.problem.setObjective(lpSum(float(price / model.units.cost) * variable for price, variable in priced))


class _Overrun:
    """A job's end at the term's stage less its due date: an expression, with its range and its hint in ticks."""

    def __init__(self, model: Model, term: CostTerm, job: int, due: int) -> None:
        last, ranges = last_stage(model.shop, term), model.ranges
        self.job, self.label = job, model.labels.jobs[job]
        self.value = model.arrival(job, last + 1) - model.time(due)
        self.least = max(0, int(ranges.earliest_end[job, last]) - due)
        self.most = max(0, int(ranges.latest_end[job, last]) - due)
        self.hinted = max(0, model.hint.arrival(job, last + 1) - due)


def _overruns(model: Model, term: CostTerm) -> list[_Overrun]:
    return [_Overrun(model, term, job, due) for job, due in zip(term.jobs.tolist(), term.due.tolist(), strict=True)]


def _largest(model: Model, term: CostTerm, name: str, least: int) -> Priced:
    overruns = _overruns(model, term)
    most, hinted = max(overrun.most for overrun in overruns), max(overrun.hinted for overrun in overruns)
    largest = model.span(name, least, max(least, most), hinted)
    for overrun in overruns:
        model.require(f"measure_{name}_{overrun.label}", largest >= overrun.value)
    load_largest_overrun(model, term, largest)
    return [(term.weights[0] * model.units.ticks, largest)]


def _total(model: Model, term: CostTerm, name: str) -> Priced:
    priced = []
    for overrun, weight in zip(_overruns(model, term), term.weights, strict=True):
        share = model.span(f"{name}_{overrun.label}", overrun.least, overrun.most, overrun.hinted)
        model.require(f"measure_{share.name}", share >= overrun.value)
        priced.append((weight * model.units.ticks, share))
    return priced


def _count(model: Model, term: CostTerm, name: str) -> Priced:
    late = []
    for overrun in _overruns(model, term):
        late.append(model.binary(f"{name}_{overrun.label}", overrun.hinted))
        rule = late[-1] >= 1 if overrun.least else model.time(overrun.most) * late[-1] >= overrun.value
        model.require(f"measure_{late[-1].name}", rule)
    limit_on_time_work(model, term, name, late)
    return [(weight, variable) for weight, variable in zip(term.weights, late, strict=True)]
