"""The resequencing's move: it takes up a hand, scores 32 deals of it at once, and makes one.

A job's arrival depends on earlier stages alone, and its tail on later ones. The paths through the hand are therefore
all that a deal changes.
"""

from typing import NamedTuple

from hfs_opt.core.shop import NONE
from hfs_opt.heuristics.compiling import inlined
from hfs_opt.heuristics.decoding.arrays import ShopArrays
from hfs_opt.heuristics.decoding.placing import setup_time
from hfs_opt.heuristics.lanes.arithmetic import Lanes, first_lane, least_lane, load, lower, spread, store, where
from hfs_opt.heuristics.lanes.lookup import gather, pick
from hfs_opt.heuristics.search.resequencing.deals import HAND, SPLIT
from hfs_opt.heuristics.search.resequencing.hands import (
    AFTER_FIRST,
    AFTER_SECOND,
    ARRIVAL,
    FORBIDDEN,
    HAND_ON_SECOND,
    LAST_ON_FIRST,
    LAST_ON_SECOND,
    PLACES,
    TAIL,
    TIME,
    Hand,
    Move,
    take_up,
)
from hfs_opt.heuristics.search.resequencing.paths import NO_PATH, Paths, put_in_front, soft_higher

# In units of the softness.
_FAR_TOO_LONG = 6


class _Side(NamedTuple):
    """A machine after its part of each deal."""

    free: Lanes
    last: Lanes
    """Its last job's row in the hand's setups."""
    setups_wait: float
    """1 if a setup waits for its job, and else 0."""


@inlined
def redeal(shop: ShopArrays, paths: Paths, hand: Hand, move: Move, noise: Lanes) -> None:
    """Makes the deal with the least sum of soft makespan and noise."""
    take_up(shop, paths, hand, move)
    lengths = _soft_lengths(shop, paths, hand, move)
    # Then an earlier move has made a job miss its shift. Beside that path, no deal's harm to the others would show.
    if first_lane(lengths) > _FAR_TOO_LONG * paths.softness.ticks:
        return
    # The paths that avoid the hand are taken to be as long as all paths together, which is 0.
    deal = least_lane(soft_higher(paths.softness, lengths, spread(0.0)) + noise)
    if deal or hand.crosses[0, deal]:
        _make_deal(shop, paths, hand, move, deal)


@inlined
def _make_deal(shop: ShopArrays, paths: Paths, hand: Hand, move: Move, deal: int) -> None:
    crosses, split = hand.crosses[0, deal], hand.menus[move.menu_row + SPLIT, deal]
    paths.cursors[move.second].next_job = hand.jobs[AFTER_SECOND - crosses]
    paths.cursors[move.first].next_job = hand.jobs[AFTER_FIRST + crosses]
    for rank in range(HAND - 1, -1, -1):
        job, machine = hand.jobs[hand.menus[move.menu_row + rank, deal]], move.first if rank < split else move.second
        if job != NONE:
            following = paths.cursors[machine].next_job
            setup = setup_time(shop, machine, job, following) if move.has_setups and following != NONE else 0
            put_in_front(shop, paths, move.stage, machine, job, setup)


@inlined
def _soft_lengths(shop: ShopArrays, paths: Paths, hand: Hand, move: Move) -> Lanes:
    """Of the paths through the hand, by deal. Also fills `hand.crosses`."""
    leaving, first, second = _run_deals(shop, paths, hand, move)
    straight, crossed = _staying(paths, hand, move, first, second), spread(FORBIDDEN)
    store(hand.crosses, 0, 0)
    if move.are_alike and move.first != move.second:
        crossed = _staying(paths, hand, move, second, first)
        store(hand.crosses, 0, where(crossed < straight, 1, 0))
    return soft_higher(paths.softness, leaving, lower(straight, crossed))


@inlined
def _run_deals(shop: ShopArrays, paths: Paths, hand: Hand, move: Move) -> tuple[Lanes, _Side, _Side]:
    """Returns the soft length of the paths that leave the stage with a job of the hand, and both machines."""
    split, leaving = load(hand.menus, move.menu_row + SPLIT), spread(NO_PATH)
    first_waits = 1.0 - shop.machines[move.first].anticipatory
    second_waits = 1.0 - shop.machines[move.second].anticipatory
    second_free = paths.cursors[move.second].soft_free - move.origin
    free = first_free = spread(0.0)
    last = first_last = spread(LAST_ON_FIRST)
    for rank in range(HAND + 1):
        turns = split == rank
        first_free, free = where(turns, free, first_free), where(turns, second_free, free)
        first_last, last = where(turns, last, first_last), where(turns, LAST_ON_SECOND, last)
        if rank == HAND:
            break
        place, on_first = load(hand.menus, move.menu_row + rank), split > rank
        arrival = pick(hand.lengths, ARRIVAL, place)
        if move.has_setups:
            setup = gather(hand.setups, 0, last * PLACES + place)
            free, arrival = free + setup, arrival + setup * where(on_first, first_waits, second_waits)
            last = where(on_first, place, place + HAND_ON_SECOND * (not move.are_alike))
        time = pick(hand.lengths, TIME, where(on_first, place, place + HAND))
        free = soft_higher(paths.softness, free, arrival) + time
        with_job = free + pick(hand.lengths, TAIL, place)
        leaving = soft_higher(paths.softness, leaving, with_job) if rank else with_job
    return leaving, _Side(first_free, first_last, first_waits), _Side(free, last, second_waits)


@inlined
def _staying(paths: Paths, hand: Hand, move: Move, one: _Side, other: _Side) -> Lanes:
    """The soft length of the paths that stay on the machines, if `one` goes on with the first machine's later jobs."""
    through_one = _going_on(paths, hand, move, one, AFTER_FIRST)
    return soft_higher(paths.softness, through_one, _going_on(paths, hand, move, other, AFTER_SECOND))


@inlined
def _going_on(paths: Paths, hand: Hand, move: Move, side: _Side, place: int) -> Lanes:
    job, start = hand.jobs[place], side.free
    if job == NONE:
        return spread(NO_PATH)
    # Without setups, no deal changes the paths that enter the stage with this job.
    if move.has_setups:
        setup = gather(hand.setups, 0, side.last * PLACES + place)
        arrival = setup * side.setups_wait + (paths.routes[job].soft_arrival - move.origin)
        start = soft_higher(paths.softness, start + setup, arrival)
    return start + (paths.visits[move.stage, job].rest + move.origin)
