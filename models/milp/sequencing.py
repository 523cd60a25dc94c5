"""The order of jobs: on a machine, and from one stage to the next."""

from itertools import combinations

from pulp import lpSum

from hfs_opt.models.milp.model import Linear, Model


def add_sequences(model: Model, stage: int) -> None:
    usable = {job: set(model.machines_for(job, stage)) for job in model.jobs_at(stage)}
    for one, other in combinations(usable, 2):
        if common := sorted(usable[one] & usable[other]):
            either = _add_before(model, stage, one, other, common) + _add_before(model, stage, other, one, common)
            _tie_to_machines(model, stage, one, other, either)


def _add_before(model: Model, stage: int, early: int, late: int, common: list[int]) -> Linear:
    """Whether both jobs lead a batch on the same machine, in this order."""
    name, hint, ranges = model.at_stage(stage, early, late), model.hint, model.ranges
    together = any(hint.leads(early, stage, machine) and hint.leads(late, stage, machine) for machine in common)
    before = model.binary(f"before_{name}", together and hint.start[early, stage] < hint.start[late, stage])
    model.before[early, late, stage] = before
    begins, soonest = model.start[late, stage], model.time(ranges.earliest_start[late, stage])
    if (setup := model.setup.get((late, stage))) is not None:
        begins, soonest = begins - setup, max(0.0, soonest - setup.upBound)
    big_m = max(0.0, model.time(ranges.latest_end[early, stage]) - soonest)
    model.require(f"apart_{name}", begins >= model.end[early, stage] - big_m * (1 - before))
    if arcs := [model.next[early, late, machine] for machine in common if model.shop.has_setup[machine]]:
        model.require(f"path_{name}", lpSum(arcs) <= before)
    return before


def _tie_to_machines(model: Model, stage: int, one: int, other: int, either: Linear) -> None:
    """One job is before the other exactly if both lead a batch on the same machine."""
    machines = model.machines_for(one, stage)
    model.require(
        f"ordered_{model.at_stage(stage, one, other)}", either <= lpSum(model.leads[one, m] for m in machines)
    )
    for machine in machines:
        name, leads = model.on_machine(machine, one, other), model.leads[one, machine]
        if (other, machine) in model.leads:
            model.require(f"share_{name}", either >= leads + model.leads[other, machine] - 1)
        model.require(f"separate_{name}", either <= 1 - leads + model.leads.get((other, machine), 0))


def add_kept_order(model: Model, stage: int) -> None:
    """One job of each pair is ahead: it starts no later at both stages. A tie binds neither, as in the rule."""
    hint, ranges, stages = model.hint, model.ranges, (stage - 1, stage)
    for one, other in combinations([job for job in model.jobs_at(stage) if model.shop.visits[job, stage - 1]], 2):
        hinted = all(hint.start[one, at] <= hint.start[other, at] for at in stages)
        ahead = model.ahead[one, other, stage] = model.binary(f"ahead_{model.at_stage(stage, one, other)}", hinted)
        for early, late, behind in ((one, other, 1 - ahead), (other, one, ahead)):
            name = model.at_stage(stage, early, late)
            for side, at in zip(("in", "out"), stages, strict=True):
                slack = model.big_m(ranges.latest_start[early, at] - ranges.earliest_start[late, at]) * behind
                model.require(f"keep{side}_{name}", model.start[early, at] <= model.start[late, at] + slack)
                if (late, early, at) in model.before:
                    model.require(f"agree{side}_{name}", model.before[late, early, at] <= behind)
