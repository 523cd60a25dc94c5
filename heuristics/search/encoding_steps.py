"""The kernel that anneals encodings, one at a time on the plain decoder."""

import math

from hfs_opt.core.shop import Ints
from hfs_opt.heuristics.compiling import kernel
from hfs_opt.heuristics.decoding.arrays import OperationRow, ShopArrays
from hfs_opt.heuristics.decoding.encoding import Encoding, copy_encoding
from hfs_opt.heuristics.decoding.energy import schedule_energy, violation
from hfs_opt.heuristics.decoding.plain import Workspace, decode
from hfs_opt.heuristics.random_numbers import Rng, below, uniform
from hfs_opt.heuristics.records import Records
from hfs_opt.heuristics.search.annealing_state import AnnealingState
from hfs_opt.heuristics.search.encoding_moves import change


@kernel
def anneal_encodings(
    shop: ShopArrays,
    work: Workspace,
    encodings: tuple[Encoding, Encoding],
    best: Records[OperationRow],
    menu: Ints,
    states: Records[AnnealingState],
    rng: Rng,
    trials: int,
) -> None:
    """`encodings` are the current one and a copy to try moves on. `best` gets the best schedule's operations."""
    (encoding, trial), state = encodings, states[0]
    for _ in range(trials):
        if state.energy < math.inf:
            change(shop, trial, menu[below(rng, len(menu))], rng)
            while below(rng, 4) == 0:
                change(shop, trial, menu[below(rng, len(menu))], rng)
        decode(shop, trial, work)
        trial.rules[0].fifo_from = encoding.rules[0].fifo_from
        cost, energy = schedule_energy(shop, work.schedule, state.typical_time)
        broken = violation(shop, work.schedule, trial.sequences[0])
        if broken:
            energy += state.penalty * (1 + broken / state.typical_time)
        elif cost < state.best_cost:
            state.best_cost = cost
            for job in range(best.shape[0]):
                for stage in range(best.shape[1]):
                    best[job, stage] = work.schedule.operations[job, stage]
        if energy <= state.energy - state.temperature * math.log(uniform(rng)):
            state.climbs += energy > state.energy
            state.energy = energy
            copy_encoding(encoding, trial)
        else:
            copy_encoding(trial, encoding)
