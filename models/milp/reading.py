"""Reads the decisions from a solver's values. Its times are of no other use: tolerances blur them."""

from collections import defaultdict
from collections.abc import Mapping

from hfs_opt.models.milp.model import Linear, Model
from hfs_opt.models.milp.retiming import Decisions

Values = Mapping[str, float]
"""By variable name."""


def read_decisions(model: Model, values: Values) -> Decisions:
    def chosen(binary: Linear) -> bool:
        return values[binary.name] > 0.5

    followers = defaultdict(list)
    for (job, leader, machine), joins in model.joins.items():
        if chosen(joins):
            followers[leader, machine].append(job)
    sequences = {}
    for stage in range(model.shop.stage_count):
        for machine in model.shop.machines(stage):
            leaders = [job for job in model.jobs_on(machine) if chosen(model.leads[job, machine])]
            starts = sorted((values[model.start[job, stage].name], job) for job in leaders)
            sequences[stage, machine] = [[job, *followers[job, machine]] for _, job in starts]
    ahead = [(a, b, stage) if chosen(binary) else (b, a, stage) for (a, b, stage), binary in model.ahead.items()]
    return Decisions(sequences, ahead, {job for job, lost in model.lost.items() if not chosen(lost)})
