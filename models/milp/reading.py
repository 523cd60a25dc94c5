"""Reads the decisions from a solver's values. Its times are at most a guide: tolerances blur them."""

from collections import Counter, defaultdict
from collections.abc import Mapping

import numpy as np

from hfs_opt.core.shop import Ints
from hfs_opt.models.milp.model import Linear, Model
from hfs_opt.models.milp.retiming import Decisions

Values = Mapping[str, float]
"""By variable name."""


def read_decisions(model: Model, values: Values) -> Decisions | None:
    """None if the values do not put every operation on one machine, as after numerical trouble."""

    def chosen(binary: Linear) -> bool:
        # A variable that is in no row may never reach the solver.
        return values.get(binary.name, 0) > 0.5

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
    handovers = [(early, late) for early, late, vacates in model.handovers if chosen(vacates)]
    handovers += [(waiting, waiting) for waiting, places in model.places if not any(map(chosen, places))]
    return Decisions(sequences, ahead, {job for job, lost in model.lost.items() if not chosen(lost)}, handovers)


def read_starts(model: Model, values: Values) -> Ints:
    """By [job, stage], to the nearest tick."""
    starts = np.zeros_like(model.shop.shortest)
    for at, start in model.start.items():
        value = start.value.constant + sum(factor * values[variable.name] for variable, factor in start.value.items())
        starts[at] = round(value * model.units.ticks)
    return starts
