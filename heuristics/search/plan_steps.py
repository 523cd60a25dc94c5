"""The kernel that anneals plans, one at a time on the plain decoder."""

import math

from hfs_opt.core.shop import Ints
from hfs_opt.heuristics.compiling import kernel
from hfs_opt.heuristics.decoding.arrays import Records, ShopArrays
from hfs_opt.heuristics.decoding.chance import Dice, below, uniform
from hfs_opt.heuristics.decoding.energy import board_energy, hard_overstay
from hfs_opt.heuristics.decoding.plain import Workspace, decode
from hfs_opt.heuristics.decoding.plans import Plan, copy_plan
from hfs_opt.heuristics.search.plan_moves import change


@kernel
def anneal_plans(
    shop: ShopArrays,
    work: Workspace,
    plans: tuple[Plan, Plan],
    best: Records,
    menu: Ints,
    tally: Records,
    dice: Dice,
    trials: int,
) -> None:
    """`plans` are the current plan and an equal one to try moves on. `best` gets the best board's operations."""
    (plan, trial), state = plans, tally[0]
    for _ in range(trials):
        if state.energy < math.inf:
            change(shop, trial, menu[below(dice, len(menu))], dice)
            while below(dice, 4) == 0:
                change(shop, trial, menu[below(dice, len(menu))], dice)
        decode(shop, trial, work)
        trial.rules[0].fifo_from = plan.rules[0].fifo_from
        cost, energy = board_energy(shop, work.board, state.reach)
        broken = hard_overstay(shop, work.board)
        if broken:
            energy += state.penalty * (1 + broken / state.reach)
        elif cost < state.best_cost:
            state.best_cost = cost
            for job in range(best.shape[0]):
                for stage in range(best.shape[1]):
                    best[job, stage] = work.board.operations[job, stage]
        if energy <= state.energy - state.temperature * math.log(uniform(dice)):
            state.climbs += energy > state.energy
            state.energy = energy
            copy_plan(plan, trial)
        else:
            copy_plan(trial, plan)
