"""Reads the decisions from a solver's values. Its times are of no other use: tolerances blur them."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from hfs_opt.models.milp.model import Linear, Model
from hfs_opt.models.milp.retiming import Decisions

Values = Mapping[str, float]
"""By variable name."""


def read_decisions(model: Model, values: Values) -> Decisions | None:
    """None if the values do not put every operation on one machine, as after numerical trouble."""

    def chosen(binary: Linear) -> bool:
        return values[binary.name] > 0.5

    followers = defaultdict(list)
    for (job, leader, machine), joins in model.joins.items():
        if chosen(joins):
            followers[leader, machine].append(job)
    places = Counter((late, stage) for (_, late, stage), before in model.before.items() if chosen(before))
    sequences = {}
    for stage in range(model.shop.stage_count):
        for machine in model.shop.machines(stage):
            leaders = [job for job in model.jobs_on(machine) if chosen(model.leads[job, machine])]
            in_order = sorted((places[job, stage], job) for job in leaders)
            sequences[stage, machine] = [[job, *followers[job, machine]] for _, job in in_order]
    placed = [(job, stage) for (stage, _), batches in sequences.items() for batch in batches for job in batch]
    if sorted(placed) != sorted(model.start):
        return None
    ahead = [(a, b, stage) if chosen(binary) else (b, a, stage) for (a, b, stage), binary in model.ahead.items()]
    return Decisions(sequences, ahead, {job for job, lost in model.lost.items() if not chosen(lost)})
