"""The resequencing's move: it takes up the next jobs of two machines, scores 32 deals of them, and makes one.

A job's arrival depends on earlier stages alone, and its tail on later ones. The paths through the hand are therefore
all that a deal changes.
"""

from typing import NamedTuple

import numpy as np

from hfs_opt.core.shop import NONE, Ints
from hfs_opt.heuristics.compiling import inlined
from hfs_opt.heuristics.decoding.arrays import ShopArrays
from hfs_opt.heuristics.decoding.placing import setup_time
from hfs_opt.heuristics.lanes.arithmetic import (
    Lanes,
    Table,
    first_lane,
    lane_table,
    least_lane,
    load,
    lower,
    spread,
    store,
    where,
)
from hfs_opt.heuristics.lanes.lookup import gather, lookup_table, pick
from hfs_opt.heuristics.search.resequencing.deals import HAND, MENU_ROWS, SPLIT, menus
from hfs_opt.heuristics.search.resequencing.paths import NO_PATH, Paths, put_in_front, soft_higher

# It must outweigh the tail of a job that no term counts.
_FORBIDDEN = -1e5 * NO_PATH
# In units of the softness.
_FAR_TOO_LONG = 6
# The rows of `Hand.lengths`.
_ARRIVAL, _TAIL, _TIME = range(3)
# The places of `Hand.jobs` after the hand itself: the jobs that follow it on the two machines.
_AFTER_FIRST, _AFTER_SECOND = HAND, HAND + 1
# In `Hand.setups`, a machine's last job takes the place after the hand's own.
_LAST_JOB, _PREDECESSORS, _SUCCESSORS = HAND, HAND + 1, HAND + 2


class Hand(NamedTuple):
    jobs: Ints
    """NONE where a machine has run out of jobs."""
    lengths: Table
    """By place. The times on the second machine follow those on the first."""
    setups: Table
    """One row of [machine, place before, place after]."""
    crosses: Table
    """Whether each deal is better if the machines also trade all later jobs."""
    menus: Table


class Move(NamedTuple):
    stage: int
    first: int
    second: int
    """The same machine as the first, if the stage has no other."""
    menu: int


class _Side(NamedTuple):
    """A machine after its part of each deal."""

    free: Lanes
    last: Lanes
    """Its last job's row in the setups."""
    setups_wait: float
    """1 if a setup waits for its job, and else 0."""


def new_hand() -> Hand:
    lengths, setups = np.zeros((3, 2 * HAND)), np.zeros((1, 2 * _PREDECESSORS * _SUCCESSORS))
    tables = lookup_table(lengths, np.float32), lookup_table(setups, np.float32), lane_table(1), menus()
    return Hand(np.zeros(_SUCCESSORS, np.int64), *tables)


@inlined
def redeal(has_setups: bool, shop: ShopArrays, paths: Paths, hand: Hand, move: Move, noise: Lanes) -> None:
    """Makes the deal with the least sum of soft makespan and noise."""
    _take_up(shop, paths, hand, move)
    if has_setups:
        _list_setups(shop, paths, hand, move)
    lengths = _soft_lengths(has_setups, shop, paths, hand, move)
    # An earlier move has made a job miss its shift. Beside that path, no deal's harm to the others would show.
    if first_lane(lengths) > _FAR_TOO_LONG * paths.softness.ticks:
        return
    # The paths that avoid the hand are taken to be as long as all paths together, which is 0.
    deal = least_lane(soft_higher(paths.softness, lengths, spread(0.0)) + noise)
    crosses, split = hand.crosses[0, deal], hand.menus[move.menu * MENU_ROWS + SPLIT, deal]
    if deal or crosses:
        paths.cursors[move.second].next_job = hand.jobs[_AFTER_SECOND - crosses]
        paths.cursors[move.first].next_job = hand.jobs[_AFTER_FIRST + crosses]
        for rank in range(HAND - 1, -1, -1):
            job = hand.jobs[hand.menus[move.menu * MENU_ROWS + rank, deal]]
            machine = move.first if rank < split else move.second
            if job != NONE:
                following = paths.cursors[machine].next_job
                setup = setup_time(shop, machine, job, following) if has_setups and following != NONE else 0
                put_in_front(shop, paths, move.stage, machine, job, setup)


@inlined
def _origin(paths: Paths, move: Move) -> float:
    """Lanes hold 32-bit floats. To keep their digits, times count from here, and tails up to here."""
    return paths.cursors[move.first].soft_free


@inlined
def _take_up(shop: ShopArrays, paths: Paths, hand: Hand, move: Move) -> None:
    job, origin = paths.cursors[move.first].next_job, _origin(paths, move)
    from_first, lengths = hand.menus[move.menu * MENU_ROWS + SPLIT, 0], hand.lengths
    for place in range(HAND + 1):
        if place == from_first:
            hand.jobs[_AFTER_FIRST] = job
            job = NONE if move.first == move.second else paths.cursors[move.second].next_job
        if place == HAND:
            break
        hand.jobs[place] = job
        if job == NONE:
            lengths[_ARRIVAL, place] = lengths[_TAIL, place] = NO_PATH
            lengths[_TIME, place] = lengths[_TIME, HAND + place] = 0
        else:
            lengths[_ARRIVAL, place] = paths.routes[job].soft_arrival - origin
            lengths[_TAIL, place] = paths.visits[move.stage, job].tail + origin
            lengths[_TIME, place] = shop.times[job, move.first] or _FORBIDDEN
            lengths[_TIME, HAND + place] = shop.times[job, move.second] or _FORBIDDEN
            job = paths.visits[move.stage, job].following
    hand.jobs[_AFTER_SECOND] = job


@inlined
def _list_setups(shop: ShopArrays, paths: Paths, hand: Hand, move: Move) -> None:
    """No job may follow an empty place, since its setup would be from the job before that."""
    for row in range(2 * _PREDECESSORS):
        machine, place = (move.first, row) if row < _PREDECESSORS else (move.second, row - _PREDECESSORS)
        before = paths.cursors[machine].last_job if place == _LAST_JOB else hand.jobs[place]
        for after in range(_SUCCESSORS):
            if hand.jobs[after] == NONE:
                setup = 0.0
            elif before == NONE and place != _LAST_JOB:
                setup = _FORBIDDEN
            else:
                setup = setup_time(shop, machine, before, hand.jobs[after])
            hand.setups[0, row * _SUCCESSORS + after] = setup


@inlined
def _soft_lengths(has_setups: bool, shop: ShopArrays, paths: Paths, hand: Hand, move: Move) -> Lanes:
    """Of the paths through the hand, by deal. Also fills `hand.crosses`."""
    leaving, first, second = _run_deals(has_setups, shop, paths, hand, move)
    straight, crossed = _going_on(has_setups, paths, hand, move, first, second), spread(_FORBIDDEN)
    if move.first != move.second and paths.cursors[move.first].kind == paths.cursors[move.second].kind:
        crossed = _going_on(has_setups, paths, hand, move, second, first)
        store(hand.crosses, 0, where(crossed < straight, 1, 0))
    else:
        store(hand.crosses, 0, 0)
    return soft_higher(paths.softness, leaving, lower(straight, crossed))


@inlined
def _run_deals(has_setups: bool, shop: ShopArrays, paths: Paths, hand: Hand, move: Move) -> tuple[Lanes, _Side, _Side]:
    """Returns the soft length of the paths that leave the stage with a job of the hand, and both machines."""
    split, leaving = load(hand.menus, move.menu * MENU_ROWS + SPLIT), spread(NO_PATH)
    first_waits = 1.0 - shop.machines[move.first].anticipatory
    second_waits = 1.0 - shop.machines[move.second].anticipatory
    second_free = paths.cursors[move.second].soft_free - _origin(paths, move)
    free = first_free = spread(0.0)
    last = first_last = spread(_LAST_JOB)
    for rank in range(HAND + 1):
        turns = split == rank
        first_free, free = where(turns, free, first_free), where(turns, second_free, free)
        first_last, last = where(turns, last, first_last), where(turns, _PREDECESSORS + _LAST_JOB, last)
        if rank == HAND:
            break
        place, on_first = load(hand.menus, move.menu * MENU_ROWS + rank), split > rank
        arrival = pick(hand.lengths, _ARRIVAL, place)
        if has_setups:
            setup = gather(hand.setups, 0, last * _SUCCESSORS + place)
            free, arrival = free + setup, arrival + setup * where(on_first, first_waits, second_waits)
        time = pick(hand.lengths, _TIME, where(on_first, place, place + HAND))
        free, last = soft_higher(paths.softness, free, arrival) + time, where(on_first, place, place + _PREDECESSORS)
        with_job = free + pick(hand.lengths, _TAIL, place)
        leaving = soft_higher(paths.softness, leaving, with_job) if rank else with_job
    return leaving, _Side(first_free, first_last, first_waits), _Side(free, last, second_waits)


@inlined
def _going_on(has_setups: bool, paths: Paths, hand: Hand, move: Move, one: _Side, other: _Side) -> Lanes:
    """The soft length of the paths that stay on the machines, if `one` goes on with the first machine's later jobs."""
    return soft_higher(
        paths.softness,
        _joined(has_setups, paths, hand, move, one, _AFTER_FIRST),
        _joined(has_setups, paths, hand, move, other, _AFTER_SECOND),
    )


@inlined
def _joined(has_setups: bool, paths: Paths, hand: Hand, move: Move, side: _Side, place: int) -> Lanes:
    job, start, origin = hand.jobs[place], side.free, _origin(paths, move)
    if job == NONE:
        return spread(NO_PATH)
    # Without setups, no deal changes the paths that enter the stage with this job.
    if has_setups:
        setup = gather(hand.setups, 0, side.last * _SUCCESSORS + place)
        arrival = setup * side.setups_wait + (paths.routes[job].soft_arrival - origin)
        start = soft_higher(paths.softness, start + setup, arrival)
    return start + (paths.visits[move.stage, job].rest + origin)
