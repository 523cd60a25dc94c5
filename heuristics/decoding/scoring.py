"""The cost of a full board, as a float that steers a search. The exact cost is `core.timetable.cost_of`."""

from hfs_opt.core.shop import NONE, Measure
from hfs_opt.heuristics.compiling import inlined
from hfs_opt.heuristics.decoding.arrays import Board, Records, ShopArrays


@inlined
def overstay(shop: ShopArrays, board: Board, window: Records, job: int) -> int:
    """By how much the job breaks the window; 0 if it does not."""
    if not (shop.shortest[job, window.from_stage] and shop.shortest[job, window.to_stage]):
        return 0
    last = board.operations[job, window.to_stage]
    closes = last.end if window.until_end else last.start
    return int(max(0, closes - board.operations[job, window.from_stage].end - window.limit))


@inlined
def overrun(shop: ShopArrays, board: Board, term: int, job: int) -> int:
    """By how much the job ends after its due date in the term; for lost jobs, by how much it overstays."""
    if shop.terms[term].measure == Measure.LOST:
        total = 0
        for at in range(len(shop.windows)):
            if not shop.windows[at].hard:
                total += overstay(shop, board, shop.windows[at], job)
        return total
    stage = shop.terms[term].stage
    end = board.arrival[job] if stage == NONE else board.operations[job, stage].end
    return int(max(0, end - shop.stakes[term, job].due))


@inlined
def board_cost(shop: ShopArrays, board: Board) -> float:
    cost = 0.0
    for term in range(len(shop.terms)):
        measure, value = shop.terms[term].measure, 0.0
        for job in range(len(shop.jobs)):
            late, weight = overrun(shop, board, term, job), shop.stakes[term, job].weight
            if measure == Measure.LARGEST:
                value = max(value, weight * late)
            else:
                value += weight * (late if measure == Measure.TOTAL else min(late, 1))
        cost += value
    return cost
