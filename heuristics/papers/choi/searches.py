"""Tabu search (Section 3.2.1) and simulated annealing (Section 3.2.2), which differ only in the move they accept."""

import math

from hfs_opt.heuristics.compiling import inlined, kernel
from hfs_opt.heuristics.papers.choi.evaluation import Score, Surrogate, Timing, retime, score
from hfs_opt.heuristics.papers.choi.neighbourhood import NO_NEIGHBOUR, choose_neighbour, copy_solution, forbid
from hfs_opt.heuristics.papers.choi.walk import Settings, Walk
from hfs_opt.heuristics.random_numbers import uniform


@kernel
def iterate(timing: Timing, walk: Walk, settings: Settings, scale: int, iterations: int) -> bool:
    """Goes on for at most so many iterations. Returns whether the search has ended."""
    state = walk.state[0]
    if state.iterations == 0:
        retime(timing, walk.current, 0)
        state.tardy, state.surrogate = score(timing, settings.surrogate, scale)
        state.best_tardy = state.tardy
    for _ in range(iterations):
        if state.idle_iterations >= settings.patience or state.best_tardy == 0:
            return True
        neighbour = choose_neighbour(timing, walk, settings, scale)
        if _anneal(walk, settings, neighbour) if settings.anneals else _pass_tabu(walk, neighbour):
            copy_solution(walk.current, walk.chosen)
            state.tardy, state.surrogate = neighbour
        state.iterations += 1
        state.idle_iterations += 1
        if state.tardy < state.best_tardy:
            copy_solution(walk.best, walk.current)
            state.best_tardy, state.idle_iterations = state.tardy, 0
    return False


@inlined
def _pass_tabu(walk: Walk, neighbour: Score) -> bool:
    """Tabu search moves to the best admissible neighbour, better or worse, and lists the moves that led there."""
    if neighbour == NO_NEIGHBOUR:
        return False
    for move in walk.chosen_moves:
        forbid(walk.tabu, move)
    return True


@inlined
def _anneal(walk: Walk, settings: Settings, neighbour: Score) -> bool:
    """Annealing takes a worse neighbour with probability exp(−Δ / t), and cools after each epoch."""
    state = walk.state[0]
    if state.iterations and state.iterations % settings.epoch == 0:
        state.temperature *= settings.cooling
    change = worsening(settings, (state.tardy, state.surrogate), neighbour)
    return bool(change <= 0 or uniform(walk.rng) < math.exp(-change / state.temperature))


@inlined
def worsening(settings: Settings, current: Score, neighbour: Score) -> float:
    """Δ: the change in the surrogate objective or, for SA0, which has none, in the number of tardy jobs."""
    if settings.surrogate == Surrogate.NONE or (settings.count_first and neighbour[0] != current[0]):
        return float(neighbour[0] - current[0])
    return neighbour[1] - current[1]
