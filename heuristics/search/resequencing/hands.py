"""A hand is the next four jobs of two machines, with all that is needed to score its deals."""

from typing import NamedTuple

import numpy as np

from hfs_opt.core.shop import NONE, Ints
from hfs_opt.heuristics.compiling import inlined
from hfs_opt.heuristics.decoding.arrays import ShopArrays
from hfs_opt.heuristics.decoding.placing import setup_time
from hfs_opt.heuristics.lanes.arithmetic import Table, lane_table
from hfs_opt.heuristics.lanes.lookup import lookup_table
from hfs_opt.heuristics.search.resequencing.deals import HAND, MENU_ROWS, SPLIT, menus
from hfs_opt.heuristics.search.resequencing.paths import NO_PATH, Paths

# It must outweigh the tail of a job that no term counts.
FORBIDDEN = -1e5 * NO_PATH
# The rows of `Hand.lengths`.
ARRIVAL, TAIL, TIME = range(3)
# The places of `Hand.jobs` after the hand itself: the jobs that follow it on the two machines.
AFTER_FIRST, AFTER_SECOND, PLACES = HAND, HAND + 1, HAND + 2
# The rows of `Hand.setups` after those for the hand on the first machine: both last jobs, and the hand on the second.
LAST_ON_FIRST, LAST_ON_SECOND, HAND_ON_SECOND = HAND, HAND + 1, HAND + 2


class Hand(NamedTuple):
    jobs: Ints
    """NONE where a machine has run out of jobs."""
    lengths: Table
    """By place. The times on the second machine follow those on the first."""
    setups: Table
    """[job before, place after], flattened into one row."""
    crosses: Table
    """Whether each deal is better if the machines also trade all later jobs."""
    menus: Table


class Move(NamedTuple):
    stage: int
    first: int
    second: int
    """The same machine as the first, if the stage has no other."""
    menu_row: int
    has_setups: bool
    are_alike: bool
    """Whether both machines are of one kind."""
    origin: float
    """Lanes hold 32-bit floats. To keep their digits, times count from here, and tails up to here."""


def new_hand() -> Hand:
    lengths, setups = np.zeros((3, 2 * HAND)), np.zeros((1, (HAND_ON_SECOND + HAND) * PLACES))
    tables = lookup_table(lengths, np.float32), lookup_table(setups, np.float32), lane_table(1), menus()
    return Hand(np.zeros(PLACES, np.int64), *tables)


@inlined
def move_between(shop: ShopArrays, paths: Paths, stage: int, first: int, second: int, menu: int) -> Move:
    are_alike, has_setups = paths.cursors[first].kind == paths.cursors[second].kind, shop.stages[stage].has_setups
    return Move(stage, first, second, menu * MENU_ROWS, has_setups, are_alike, paths.cursors[first].soft_free)


@inlined
def take_up(shop: ShopArrays, paths: Paths, hand: Hand, move: Move) -> None:
    job, from_first = paths.cursors[move.first].next_job, hand.menus[move.menu_row + SPLIT, 0]
    for place in range(HAND + 1):
        if place == from_first:
            hand.jobs[AFTER_FIRST] = job
            job = NONE if move.first == move.second else paths.cursors[move.second].next_job
        if place < HAND:
            hand.jobs[place] = job
            _list_lengths(shop, paths, hand, move, place, job)
            job = NONE if job == NONE else paths.visits[move.stage, job].following
    hand.jobs[AFTER_SECOND] = job
    if move.has_setups:
        _list_setups(shop, paths, hand, move)


@inlined
def _list_lengths(shop: ShopArrays, paths: Paths, hand: Hand, move: Move, place: int, job: int) -> None:
    if job == NONE:
        hand.lengths[ARRIVAL, place] = hand.lengths[TAIL, place] = NO_PATH
        hand.lengths[TIME, place] = hand.lengths[TIME, HAND + place] = 0
    else:
        hand.lengths[ARRIVAL, place] = paths.routes[job].soft_arrival - move.origin
        hand.lengths[TAIL, place] = paths.visits[move.stage, job].tail + move.origin
        hand.lengths[TIME, place] = shop.times[job, move.first] or FORBIDDEN
        hand.lengths[TIME, HAND + place] = shop.times[job, move.second] or FORBIDDEN


@inlined
def _list_setups(shop: ShopArrays, paths: Paths, hand: Hand, move: Move) -> None:
    """Machines of one kind share the rows for the hand."""
    for row in range(HAND_ON_SECOND + HAND * (not move.are_alike)):
        machine = move.first if row <= LAST_ON_FIRST else move.second
        is_last = LAST_ON_FIRST <= row <= LAST_ON_SECOND
        before = paths.cursors[machine].last_job if is_last else hand.jobs[row if row < HAND else row - HAND_ON_SECOND]
        for place in range(PLACES):
            if hand.jobs[place] == NONE:
                setup = 0.0
            elif before == NONE and not is_last:
                # After an empty place, the setup would be from the job before that.
                setup = FORBIDDEN
            else:
                setup = setup_time(shop, machine, before, hand.jobs[place])
            hand.setups[0, row * PLACES + place] = setup
