"""Improves the prices by subgradient steps with momentum: a period that the paths overuse gets dearer."""

from typing import NamedTuple

import numpy as np

from hfs_opt.core.shop import Floats
from hfs_opt.heuristics.compiling import inlined, kernel
from hfs_opt.heuristics.records import Records, records
from hfs_opt.solving.pricing.paths import evaluate
from hfs_opt.solving.pricing.tables import INFINITE, Range, Tables, Workspace

# The weight of the latest paths in the running means.
_SMOOTHING = 0.1
_SHRINK = 0.7
_NORM_UNITS = 2.0**16


class Pace:
    best: float
    """The value at the best prices."""
    factor: float
    """Of the step that would reach the target if the value were linear."""
    idle: int
    """Steps since the value rose or the factor fell."""
    patience: int
    """After so many idle steps, the factor falls."""
    steps: int


class Usage:
    """Running means over the recent paths, by mode. They are close to a solution of the linear relaxation."""

    share: float
    cell: float
    cell_squared: float
    late: float


class Ascent(NamedTuple):
    pace: Records[Pace]
    best_prices: Floats
    prices: Floats
    direction: Floats
    usage: Records[Usage]


def new_ascent(prices: Floats, modes: int, factor: float, patience: int, after: Ascent | None = None) -> Ascent:
    """It takes over the running means of the ascent that it comes `after`."""
    pace = records(Pace, 1, best=-INFINITE, factor=factor, patience=patience, steps=1 / _SMOOTHING if after else 0)
    if after:
        return Ascent(pace, prices.copy(), prices.copy(), after.direction.copy(), after.usage.copy())
    return Ascent(pace, prices.copy(), prices.copy(), np.zeros_like(prices), records(Usage, modes))


@kernel
def ascend(
    tables: Tables, ranges: Records[Range], work: Workspace, ascent: Ascent, steps: int, limit: int, target: float
) -> None:
    """Takes so many steps, or stops once the value exceeds the limit."""
    pace = ascent.pace[0]
    for _ in range(steps):
        value = evaluate(tables, ranges, work, ascent.prices, False)
        pace.steps += 1
        pace.idle += 1
        if value > pace.best:
            pace.best, pace.idle = value, 0
            for period in range(len(ascent.prices)):
                ascent.best_prices[period] = ascent.prices[period]
        elif pace.idle >= pace.patience:
            pace.factor, pace.idle = pace.factor * _SHRINK, 0
        if value > limit:
            return
        weight = max(_SMOOTHING, 1 / pace.steps)
        _note_paths(tables, work, ascent.usage, weight)
        _step(ascent, work.excess, weight, pace.factor * (target - pace.best) / (1 << tables.step_bits))


@inlined
def _note_paths(tables: Tables, work: Workspace, usage: Records[Usage], weight: float) -> None:
    bits, tick = tables.step_bits, 1 / (1 << tables.step_bits)
    for period in range(len(work.excess)):
        work.excess[period] = -tick * tables.capacity[period]
    for mean in usage:
        mean.share *= 1 - weight
        mean.cell *= 1 - weight
        mean.late *= 1 - weight
        mean.cell_squared *= 1 - weight
    for at, choice in enumerate(work.path):
        mode, mean = tables.modes[choice.mode], usage[choice.mode]
        mean.share += weight
        mean.cell += weight * choice.cell
        mean.cell_squared += weight * choice.cell**2
        mean.late += weight * (choice.cell >= tables.operations[at].first_late)
        begins = tables.cells[mode.offset + choice.cell].position
        first, last = begins >> bits, (begins + mode.length) >> bits
        held = work.excess[first:last]
        for period in range(len(held)):
            held[period] += 1
        work.excess[first] -= tick * (begins - (first << bits))
        work.excess[last] += tick * (begins + mode.length - (last << bits))


@inlined
def _step(ascent: Ascent, excess: Floats, weight: float, rise: float) -> None:
    """Polyak's rule for the step's length. A price that stays at 0 does not count in it."""
    prices, direction, norm = ascent.prices, ascent.direction, 1
    for period in range(len(prices)):
        direction[period] += weight * (excess[period] - direction[period])
        # A sum of integers can be vectorised, unlike one of floats.
        norm += int(_NORM_UNITS * direction[period] ** 2 * ((prices[period] > 0) | (direction[period] > 0)))
    length = rise * _NORM_UNITS / norm
    for period in range(len(prices)):
        prices[period] = max(0.0, prices[period] + length * direction[period])
