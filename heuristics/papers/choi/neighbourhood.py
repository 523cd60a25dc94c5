"""The hybrid interchange and insertion neighbourhood, and its tabu conditions (Section 3.2.1 b to d)."""

from hfs_opt.core.shop import NO_DUE, NONE, Ints
from hfs_opt.heuristics.compiling import inlined, subroutine
from hfs_opt.heuristics.decoding.orders import copy_into, shift, swap
from hfs_opt.heuristics.papers.choi.timing import Score, Timing, retime, score
from hfs_opt.heuristics.papers.choi.walk import Settings, Walk
from hfs_opt.heuristics.random_numbers import Rng, below

NO_NEIGHBOUR = (NO_DUE, 0.0)


@inlined
def choose_neighbour(timing: Timing, walk: Walk, settings: Settings, scale: int) -> Score:
    """One iteration's neighbour, left in `walk.chosen`: an interchange, and then as many insertions as serve it best.

    The paper's figure of this is lost, and its text leaves open which moves make up the candidate list. Here the list
    holds l interchanges, and then the l solutions that insertions lead to from the best of them.
    """
    interchanged = best_interchange(timing, walk, settings, scale)
    if interchanged == NO_NEIGHBOUR:
        return NO_NEIGHBOUR
    return best_of_insertions(timing, walk, settings, scale, interchanged)


@inlined
def best_interchange(timing: Timing, walk: Walk, settings: Settings, scale: int) -> Score:
    """The best admissible of l interchanges of two random jobs at a random stage; of equals, the first."""
    best, stale_from = NO_NEIGHBOUR, 0
    copy_solution(walk.trial, walk.current)
    for _ in range(settings.list_size):
        stage = below(walk.rng, len(walk.trial))
        order = walk.trial[stage]
        first = below(walk.rng, len(order))
        second = (first + 1 + below(walk.rng, len(order) - 1)) % len(order)
        move = _move(walk.trial, True, stage, min(order[first], order[second]), max(order[first], order[second]))
        swap(order, first, second)
        retime(timing, walk.trial, min(stage, stale_from))
        found = score(timing, settings.surrogate, scale)
        if found < best and is_admissible(walk, found[0], move):
            best = found
            copy_solution(walk.chosen, walk.trial)
            walk.chosen_moves[0], walk.chosen_moves[1] = move, NONE
        swap(order, first, second)
        stale_from = stage
    return best


@inlined
def best_of_insertions(timing: Timing, walk: Walk, settings: Settings, scale: int, best: Score) -> Score:
    """Makes l insertions in a row. The best admissible solution on the way replaces `walk.chosen`, if it is better."""
    copy_solution(walk.trial, walk.chosen)
    retime(timing, walk.trial, 0)
    for _ in range(settings.list_size):
        move = advance_longest_flow(timing, walk.trial, walk.rng)
        if move == NONE:
            break
        found = score(timing, settings.surrogate, scale)
        if found < best and is_admissible(walk, found[0], move):
            best = found
            copy_solution(walk.chosen, walk.trial)
            walk.chosen_moves[1] = move
    return best


@inlined
def advance_longest_flow(timing: Timing, orders: Ints, rng: Rng) -> int:
    """Inserts the job with the longest flow time at a stage after the first at a random earlier position there.

    Ties go to the earlier stage, then the earlier position. Returns the move, or NONE if the job is already first.
    """
    if len(orders) == 1:
        return NONE
    stage = len(orders) - 1
    for earlier in range(stage - 1, 0, -1):
        if timing.longest_flow[earlier] >= timing.longest_flow[stage]:
            stage = earlier
    order, source = orders[stage], timing.longest_flow_position[stage]
    if source == 0:
        return NONE
    target = below(rng, source)
    shift(order, source, target)
    retime(timing, orders, stage)
    return _move(orders, False, stage, order[target], order[target + 1])


@inlined
def is_admissible(walk: Walk, tardy: int, move: int) -> bool:
    """A tabu move is allowed only if it leaves fewer tardy jobs than any solution so far."""
    listed = False
    for forbidden in walk.tabu:
        listed |= forbidden == move
    return bool(not listed or tardy < walk.state[0].best_tardy)


@inlined
def forbid(tabu: Ints, move: int) -> None:
    """Lists the move in place of the oldest."""
    if move != NONE:
        shift(tabu, len(tabu) - 1, 0)
        tabu[0] = move


@inlined
def _move(orders: Ints, is_interchange: bool, stage: int, job: int, other_job: int) -> int:
    """The paper's (i, j, k) and the kind of move, as one number."""
    job_count = orders.shape[1]
    return int(((stage * job_count + job) * job_count + other_job) * 2 + is_interchange)


@subroutine
def copy_solution(target: Ints, source: Ints) -> None:
    for stage in range(len(source)):
        copy_into(target[stage], source[stage])
