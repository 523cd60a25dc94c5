"""The paths through a schedule, and their soft lengths.

A path runs from operation to operation along jobs and machines, and the longest one is the makespan. Where two paths
meet, a soft maximum takes the place of the maximum. The soft makespan therefore falls whenever any nearly longest path
is shortened.
"""

import math
from typing import Any, NamedTuple

from hfs_opt.core.calendars import Calendars
from hfs_opt.core.shop import NONE
from hfs_opt.heuristics.compiling import inlined
from hfs_opt.heuristics.decoding.arrays import ShopArrays
from hfs_opt.heuristics.lanes.arithmetic import Lanes, higher, lower
from hfs_opt.heuristics.records import Records
from hfs_opt.heuristics.search.resequencing.own_breaks import from_own_time, latest_start, to_own_time

NO_PATH = -1e25
# With this, log 2 × (1 − d / reach)⁸ is within 0.005 of log(1 + exp(−d)).
_REACH = 10.6


class Visit:
    """A job at a stage, in the stage's working time."""

    machine: int
    setup: int
    start: int
    end: int
    following: int
    """The next job on the machine, or NONE."""
    tail: float
    """The soft length from its end on, by way of the job's next stage."""
    rest: float
    """The soft length from its start on, by any way. This one is in its machine's working time."""


class Cursor:
    """How far a sweep has come on a machine."""

    last_job: int
    next_job: int
    free: int
    soft_free: float
    """In the machine's working time. `free` is in the stage's."""
    kind: int
    """Machines of one kind can trade all their later jobs, since these take the same times and setups on both."""


class Route:
    """How far a sweep has come along a job."""

    arrival: int
    soft_arrival: float
    tail: float
    """On the way back: the soft length from its arrival on."""


class Softness(NamedTuple):
    ticks: float
    root: float
    """The eighth root of what the soft maximum of two equal lengths adds to them."""
    slope: float


class Paths(NamedTuple):
    visits: Records[Visit]
    """[stage, job]"""
    cursors: Records[Cursor]
    routes: Records[Route]
    stage_calendars: Calendars
    """The breaks of the stages whose machines all pause for the same ones."""
    own_calendars: Calendars | None
    """All other breaks."""
    softness: Softness


def softness_of(ticks: float) -> Softness:
    """For a soft maximum close to `ticks` × log(exp(a / `ticks`) + exp(b / `ticks`))."""
    root = (ticks * math.log(2)) ** (1 / 8)
    return Softness(ticks, root, root / (_REACH * ticks))


@inlined
def soft_max(softness: Softness, a: float, b: float) -> float:
    excess: float = _eighth_power(max(softness.root - abs(a - b) * softness.slope, 0.0))
    return max(a, b) + excess


@inlined
def soft_higher(softness: Softness, a: Lanes, b: Lanes) -> Lanes:
    """`soft_max` in lanes."""
    larger = higher(a, b)
    return larger + _eighth_power(higher((lower(a, b) - larger) * softness.slope + softness.root, 0.0))


@inlined
def _eighth_power(base: Any) -> Any:
    square = base * base
    return (square * square) * (square * square)


@inlined
def arrival_at(paths: Paths, machine: int, job: int) -> float:
    """The soft arrival, in the machine's working time."""
    return to_own_time(paths.own_calendars, machine, paths.routes[job].soft_arrival)


@inlined
def put_in_front(shop: ShopArrays, paths: Paths, stage: int, machine: int, job: int, setup_after: int) -> None:
    """Makes the job the machine's next, and measures its rest."""
    visit, cursor = paths.visits[stage, job], paths.cursors[machine]
    onwards = NO_PATH if cursor.next_job == NONE else setup_after + paths.visits[stage, cursor.next_job].rest
    own, time = paths.own_calendars, shop.times[job, machine]
    by_job = -latest_start(own, machine, -visit.tail, time)
    by_machine = -latest_start(own, machine, from_own_time(own, machine, -onwards), time)
    visit.rest = soft_max(paths.softness, by_job, by_machine)
    visit.following, cursor.next_job = cursor.next_job, job
