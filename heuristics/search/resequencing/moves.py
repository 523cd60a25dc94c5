"""The resequencing's move: it takes up a hand, scores 32 deals of it at once, and makes one.

A job's arrival depends on earlier stages alone, and its tail on later ones. The paths through the hand are therefore
all that a deal changes.
"""

from typing import NamedTuple

from hfs_opt.core.calendars import AVOID, PAUSE, Calendars
from hfs_opt.core.shop import NONE
from hfs_opt.heuristics.compiling import inlined
from hfs_opt.heuristics.decoding.arrays import ShopArrays
from hfs_opt.heuristics.decoding.placing import setup_time
from hfs_opt.heuristics.lanes.arithmetic import Lanes, first_lane, higher, least_lane, load, lower, spread, store, where
from hfs_opt.heuristics.lanes.lookup import gather, pick
from hfs_opt.heuristics.search.resequencing.deals import HAND, SPLIT
from hfs_opt.heuristics.search.resequencing.hands import (
    AFTER_FIRST,
    AFTER_SECOND,
    ARRIVAL,
    BREAK_LENGTH,
    FORBIDDEN,
    HAND_ON_SECOND,
    LAST_ON_FIRST,
    LAST_ON_SECOND,
    NEXT_BREAK,
    ONWARDS,
    PLACES,
    TIME,
    Hand,
    Move,
    take_up,
)
from hfs_opt.heuristics.search.resequencing.paths import NO_PATH, Paths, arrival_at, put_in_front, soft_higher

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
        column = where(on_first, place, place + HAND)
        arrival = pick(hand.lengths, ARRIVAL, column)
        if move.has_setups:
            setup = gather(hand.setups, 0, last * PLACES + place)
            free, arrival = free + setup, arrival + setup * where(on_first, first_waits, second_waits)
            last = where(on_first, place, place + HAND_ON_SECOND * (not move.are_alike))
        start, free = _span(paths.own_calendars, hand, move, column, soft_higher(paths.softness, free, arrival))
        with_job = start + pick(hand.lengths, ONWARDS, column)
        leaving = soft_higher(paths.softness, leaving, with_job) if rank else with_job
    return leaving, _Side(first_free, first_last, first_waits), _Side(free, last, second_waits)


@inlined
def _span(own: Calendars | None, hand: Hand, move: Move, column: Lanes, ready: Lanes) -> tuple[Lanes, Lanes]:
    """In working time. Of the breaks, only the next one counts here; the sweep then times the job exactly."""
    time = pick(hand.lengths, TIME, column)
    end = ready + time
    if own is None:
        return ready, end
    if move.on_break == PAUSE:
        return ready, end
    closes = pick(hand.lengths, NEXT_BREAK, column)
    if move.on_break == AVOID:
        start = where(closes < end, higher(ready, closes), ready)
        return start, start + time
    run_through_break = higher(lower(end, closes), end - pick(hand.lengths, BREAK_LENGTH, column))
    return ready, where(ready < closes, run_through_break, end)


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
        machine = move.first if place == AFTER_FIRST else move.second
        arrival = setup * side.setups_wait + (arrival_at(paths, machine, job) - move.origin)
        start = soft_higher(paths.softness, start + setup, arrival)
    return start + (paths.visits[move.stage, job].rest + move.origin)
