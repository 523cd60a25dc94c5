"""The hybrid interchange and insertion neighbourhood, and its tabu conditions (Section 3.2.1 b to d)."""

from hfs_opt.core.shop import NO_DUE, NONE, Ints
from hfs_opt.heuristics.compiling import inlined, subroutine
from hfs_opt.heuristics.decoding.orders import copy_into, shift, swap
from hfs_opt.heuristics.papers.choi.evaluation import Score, Timing, retime, score
from hfs_opt.heuristics.papers.choi.walk import Settings, Walk
from hfs_opt.heuristics.random_numbers import below

NO_NEIGHBOUR = (NO_DUE, 0.0)


@inlined
def choose_neighbour(timing: Timing, walk: Walk, settings: Settings, scale: int) -> Score:
    """One iteration's neighbour, left in `walk.chosen`: an interchange, and then as many insertions as serve it best.

    There are l interchanges, and l insertions in a row follow each of them, or else the best. Every admissible solution
    on the way is a candidate; of equals, the first is chosen.
    """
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
        is_candidate = (found < best or settings.all_interchanges) and is_admissible(walk, found[0], move)
        if is_candidate and found < best:
            best = found
            _choose_trial(walk, move, NONE)
        if is_candidate and settings.all_interchanges:
            best = _best_of_insertions(timing, walk, settings, scale, move, best)
            copy_solution(walk.trial, walk.current)
            stale_from = min(stage, 1)
        else:
            swap(order, first, second)
            stale_from = stage
    if settings.all_interchanges or best == NO_NEIGHBOUR:
        return best
    copy_solution(walk.trial, walk.chosen)
    retime(timing, walk.trial, 0)
    return _best_of_insertions(timing, walk, settings, scale, walk.chosen_moves[0], best)


@subroutine
def _best_of_insertions(
    timing: Timing, walk: Walk, settings: Settings, scale: int, interchange: int, best: Score
) -> Score:
    """Makes l insertions in a row in `walk.trial`. A solution on the way that is better than `best` is chosen."""
    for _ in range(settings.list_size):
        stage, source = longest_flow(timing)
        if source == 0:
            break
        order, target = walk.trial[stage], below(walk.rng, source)
        shift(order, source, target)
        retime(timing, walk.trial, stage)
        move = _move(walk.trial, False, stage, order[target], order[target + 1])
        found = score(timing, settings.surrogate, scale)
        if is_admissible(walk, found[0], move):
            if found < best:
                best = found
                _choose_trial(walk, interchange, move)
        elif not settings.tabu_insertions:
            shift(order, target, source)
            retime(timing, walk.trial, stage)
    return best


@inlined
def _choose_trial(walk: Walk, interchange: int, insertion: int) -> None:
    copy_solution(walk.chosen, walk.trial)
    walk.chosen_moves[0], walk.chosen_moves[1] = interchange, insertion


@inlined
def longest_flow(timing: Timing) -> tuple[int, int]:
    """The stage after the first, and the position there, of the job with the longest flow time: the one to insert.

    Ties go to the earlier stage, then the earlier position. In a shop of one stage the position is 0.
    """
    stage = len(timing.times) - 1
    for earlier in range(stage - 1, 0, -1):
        if timing.longest_flow[earlier] >= timing.longest_flow[stage]:
            stage = earlier
    return stage, int(timing.longest_flow_position[stage]) if stage else 0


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
