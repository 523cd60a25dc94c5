"""A hand is the next four jobs of two machines, with all that is needed to score its deals."""

from typing import NamedTuple

import numpy as np

from hfs_opt.core.calendars import PAUSE, Calendars
from hfs_opt.core.shop import NONE, Ints
from hfs_opt.heuristics.compiling import inlined
from hfs_opt.heuristics.decoding.arrays import ShopArrays
from hfs_opt.heuristics.decoding.placing import setup_time
from hfs_opt.heuristics.lanes.arithmetic import Table, lane_table
from hfs_opt.heuristics.lanes.lookup import lookup_table
from hfs_opt.heuristics.search.resequencing.deals import HAND, MENU_ROWS, SPLIT, menus
from hfs_opt.heuristics.search.resequencing.own_breaks import latest_start, next_break
from hfs_opt.heuristics.search.resequencing.paths import NO_PATH, Paths, arrival_at

# It must outweigh the tail of a job that no term counts.
FORBIDDEN = -1e5 * NO_PATH
# The rows of `Hand.lengths`. ONWARDS is the soft length from a job's start on, by way of its next stage.
ARRIVAL, ONWARDS, TIME, NEXT_BREAK, BREAK_LENGTH = range(5)
# The places of `Hand.jobs` after the hand itself: the jobs that follow it on the two machines.
AFTER_FIRST, AFTER_SECOND, PLACES = HAND, HAND + 1, HAND + 2
# The rows of `Hand.setups` after those for the hand on the first machine: both last jobs, and the hand on the second.
LAST_ON_FIRST, LAST_ON_SECOND, HAND_ON_SECOND = HAND, HAND + 1, HAND + 2


class Hand(NamedTuple):
    jobs: Ints
    """NONE where a machine has run out of jobs."""
    lengths: Table
    """By place on the first machine, and then by place on the second. Each machine has its own working time."""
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
    on_break: int
    origin: float
    """Lanes hold 32-bit floats. To keep their digits, times count from here, and tails up to here."""


def new_hand() -> Hand:
    lengths, setups = np.zeros((5, 2 * HAND)), np.zeros((1, (HAND_ON_SECOND + HAND) * PLACES))
    tables = lookup_table(lengths, np.float32), lookup_table(setups, np.float32), lane_table(1), menus()
    return Hand(np.zeros(PLACES, np.int64), *tables)


@inlined
def move_between(shop: ShopArrays, paths: Paths, stage: int, first: int, second: int, menu: int) -> Move:
    are_alike, has_setups = paths.cursors[first].kind == paths.cursors[second].kind, shop.stages[stage].has_setups
    on_break, origin = shop.calendars.machines[first]["on_break"], paths.cursors[first].soft_free
    return Move(stage, first, second, menu * MENU_ROWS, has_setups, are_alike, on_break, origin)


@inlined
def take_up(shop: ShopArrays, paths: Paths, hand: Hand, move: Move) -> None:
    job, from_first = paths.cursors[move.first].next_job, hand.menus[move.menu_row + SPLIT, 0]
    for place in range(HAND + 1):
        if place == from_first:
            hand.jobs[AFTER_FIRST] = job
            job = NONE if move.first == move.second else paths.cursors[move.second].next_job
        if place < HAND:
            hand.jobs[place] = job
            _list_lengths(shop, paths, hand, move, move.first, place, job)
            _list_lengths(shop, paths, hand, move, move.second, HAND + place, job)
            job = NONE if job == NONE else paths.visits[move.stage, job].following
    hand.jobs[AFTER_SECOND] = job
    if move.has_setups:
        _list_setups(shop, paths, hand, move)


@inlined
def _list_lengths(shop: ShopArrays, paths: Paths, hand: Hand, move: Move, machine: int, column: int, job: int) -> None:
    if job == NONE:
        hand.lengths[ARRIVAL, column] = hand.lengths[ONWARDS, column] = NO_PATH
        hand.lengths[TIME, column] = 0
        return
    own, time, arrival = paths.own_calendars, shop.times[job, machine], arrival_at(paths, machine, job)
    onwards = move.origin - latest_start(own, machine, -paths.visits[move.stage, job].tail, time)
    hand.lengths[ARRIVAL, column] = arrival - move.origin
    hand.lengths[ONWARDS, column] = onwards if time else FORBIDDEN
    hand.lengths[TIME, column] = time
    _list_next_break(own, hand, move, machine, column, max(arrival, paths.cursors[machine].soft_free))


@inlined
def _list_next_break(own: Calendars | None, hand: Hand, move: Move, machine: int, column: int, ready: float) -> None:
    if own is not None and move.on_break != PAUSE:
        begins, length = next_break(own, machine, ready)
        hand.lengths[NEXT_BREAK, column], hand.lengths[BREAK_LENGTH, column] = begins - move.origin, length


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
