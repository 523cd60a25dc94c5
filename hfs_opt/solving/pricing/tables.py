"""The tables that the kernels read and write.

An operation's start is one of its *cells*, which are `step` ticks wide and count from its earliest start. The last cell
stands for all later starts, and pays no price. A *mode* is an operation in one pool. The pools' working times lie one
behind the other on a single *axis*, which is cut into *periods* of `step` ticks, each with a price per tick.
"""

from typing import Annotated, NamedTuple

import numpy as np

from hfs_opt.core.shop import Floats, Ints
from hfs_opt.heuristics.records import Records

INFINITE = 2**60
UNLIMITED = 2**30
"""A number of cells."""


class Route:
    """A job's open operations."""

    first: int
    stop: int
    loss: int
    """What it costs to break its soft windows; 0 if they do not matter."""


class Operation:
    first_mode: int
    stop_mode: int
    offset: int
    """Of its cells in the arrays by operation."""
    cells: int
    first_late: int
    """From this cell on, it makes its job count as a tardy one. UNLIMITED if no term counts that here."""
    hard_wait: int
    soft_wait: int
    """How many cells the next operation may be put off within the hard windows, and within all windows."""


class Mode:
    offset: int
    """Of its cells in the arrays by mode."""
    length: int
    """How long it holds a place."""


class Cell:
    position: int
    """Where on the axis it begins to hold a place, if it starts as early as the cell allows."""
    cost: int
    """What its end adds to the sums of the objective; INFINITE if it cannot start in this cell."""
    onward: Annotated[int, np.uint32]
    latest_onward: Annotated[int, np.uint32]
    """The cell of the next operation that is reached without waiting, from the first and the last start in this one."""


class Tables(NamedTuple):
    routes: Records[Route]
    operations: Records[Operation]
    modes: Records[Mode]
    cells: Records[Cell]
    capacity: Ints
    """By period: ticks times places."""
    step_bits: int
    highest_price: int
    """With no price above it, no sum overflows."""


class Range:
    """The cells that a mode may still use, from `first` up to `stop`."""

    first: int
    stop: int


class Choice:
    """Where an operation is on its job's cheapest path."""

    mode: int
    cell: int


class Workspace(NamedTuple):
    price: Ints
    paid: Ints
    """By period: the price of the whole axis before it."""
    through: Ints
    """By cell of a mode: the least cost of this operation and the job's later ones."""
    cheapest: Ints
    """By cell of an operation: the least `through` in this cell."""
    onward: Ints
    """By cell of an operation: the least `through` in this cell or a later one."""
    queue: Ints
    path: Records[Choice]
    route_costs: Ints
    excess: Floats
    """By period: the places that the paths use, less those there are."""
