"""Cuts time into steps, and builds the kernels' tables."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hfs_opt.core.calendars import NEVER, PAUSE
from hfs_opt.core.shop import Floats, Ints
from hfs_opt.heuristics.records import Records, records
from hfs_opt.solving.pricing.pools import Pool
from hfs_opt.solving.pricing.routes import Routes, Span
from hfs_opt.solving.pricing.tables import INFINITE, UNLIMITED, Cell, Mode, Operation, Range, Route, Tables


class _Stretch(NamedTuple):
    """A pool's part of the axis."""

    periods: slice
    zero: int
    """The working time at which it begins."""


class Grid:
    def __init__(self, routes: Routes, span: Span, step_bits: int) -> None:
        self.routes, self.span, self.step, pools = routes, span, 1 << step_bits, routes.pools
        self._counts = span.cell_counts(self.step)
        by_pool = [routes.number[pool.jobs, pool.stage] for pool in pools]
        lengths = np.concatenate([pool.lengths for pool in pools])
        # The axis begins with periods that are never short of capacity. Cells that pay no price lie there.
        capacities = [np.full(lengths.max() // self.step + 3, self.step * len(lengths))]
        cells, self._stretches = [], []
        for pool, operations in zip(pools, by_pool, strict=True):
            first_period = sum(map(len, capacities))
            table, stretch = self._cells(pool, operations, first_period)
            cells.append(table)
            capacities.append(self._capacity(pool, stretch))
            self._stretches.append(stretch)
        owners = np.concatenate(by_pool)
        order = np.argsort(owners, kind="stable")
        self.operation_of, self.pool_of = owners[order], np.repeat(range(len(pools)), list(map(len, by_pool)))[order]
        """By mode."""
        self._mode_numbers = np.split(np.argsort(order), np.cumsum(list(map(len, by_pool)))[:-1])
        self.first_modes = np.searchsorted(self.operation_of, range(len(routes.job)))
        modes = records(Mode, len(order), offset=_offsets(self._counts[owners])[order], length=lengths[order])
        capacity = np.concatenate(capacities)
        most_ticks = sum(capacity.tolist()) + sum(lengths.tolist()) + len(capacity) * self.step
        all_cells: Any = np.concatenate(cells)
        highest_price = min(INFINITE // 2 // most_ticks, 2**52)
        self.tables = Tables(self._routes(), self._operations(), modes, all_cells, capacity, step_bits, highest_price)

    def whole_ranges(self) -> Records[Range]:
        stops = np.minimum((self.span.latest - self.span.earliest) // self.step + 1, self._counts)
        return records(Range, len(self.operation_of), stop=stops.clip(min=0)[self.operation_of])

    def end_by(self, ranges: Records[Range], deadlines: Ints) -> None:
        """Drops the cells from which an operation would end after its deadline."""
        for pool, modes in zip(self.routes.pools, self._mode_numbers, strict=True):
            operations, calendar = self.operation_of[modes], pool.calendar
            latest = deadlines[operations] - pool.times
            if calendar.on_break == PAUSE:
                latest = calendar.clock_time(calendar.working_time(deadlines[operations].clip(min=0)) - pool.times)
            stops = (latest - self.span.earliest[operations]) // self.step + 1
            ranges["stop"][modes] = np.clip(stops, 0, ranges["stop"][modes])

    def hull(self, ranges: Records[Range]) -> tuple[Ints, Ints]:
        """By operation: from which cell up to which it may start, in any mode."""
        is_open = ranges["first"] < ranges["stop"]
        first = np.minimum.reduceat(np.where(is_open, ranges["first"], UNLIMITED), self.first_modes)
        return first, np.maximum.reduceat(ranges["stop"] * is_open, self.first_modes)

    def span_of(self, ranges: Records[Range]) -> Span:
        first, stop = self.hull(ranges)
        earliest, latest, priced_until = self.span
        latest = np.minimum(latest, np.where(stop < self._counts, earliest + stop * self.step - 1, NEVER))
        return Span(earliest + np.minimum(first, self._counts - 1) * self.step, latest, priced_until)

    def prices_from(self, other: Grid, their_prices: Floats) -> Floats:
        prices = np.zeros(len(self.tables.capacity))
        for ours, theirs in zip(self._stretches, other._stretches, strict=True):
            prices[ours.periods] = np.interp(self._middles(ours), other._middles(theirs), their_prices[theirs.periods])
        return prices

    def _middles(self, stretch: _Stretch) -> Floats:
        return stretch.zero + (np.arange(stretch.periods.stop - stretch.periods.start) + 0.5) * self.step

    def _cells(self, pool: Pool, operations: Ints, first_period: int) -> tuple[NDArray[Any], _Stretch]:
        routes, calendar, counts = self.routes, pool.calendar, self._counts[operations]
        member = np.repeat(np.arange(len(operations)), counts)
        operation, times = operations[member], pool.times[member]
        opens = self.span.earliest[operation] + (np.arange(len(member)) - _offsets(counts)[member]) * self.step
        is_rest = np.zeros(len(member), bool)
        is_rest[counts.cumsum() - 1] = True
        starts = calendar.fitting_start(np.maximum(opens, routes.shop.free_from[pool.machines].min()), times)
        is_possible = np.where(is_rest, starts < NEVER, starts < opens + self.step)
        ends = calendar.end_time(starts, times)
        following = np.minimum(operation + 1, len(routes.job) - 1)
        onward = (ends + routes.gap[operation] - self.span.earliest[following]) // self.step
        onward = np.clip(onward, 0, self._counts[following] - 1)
        begins = calendar.of_work.working_time(starts) - pool.before[member]
        is_priced = is_possible & ~is_rest
        zero = int(begins[is_priced].min()) if is_priced.any() else 0
        last = (begins + pool.lengths[member]).max(where=is_priced, initial=zero)
        table: Any = records(
            Cell,
            len(member),
            position=(begins - zero + first_period * self.step) * is_priced,
            cost=np.where(is_possible, routes.cost_of_ends(operation, ends), INFINITE),
            onward=onward,
            latest_onward=np.where(is_rest, UNLIMITED - 1, onward if self.step == 1 else np.roll(onward, -1)),
        )
        return table, _Stretch(slice(first_period, first_period + int(last - zero) // self.step + 3), zero)

    def _capacity(self, pool: Pool, stretch: _Stretch) -> Ints:
        shop = self.routes.shop
        # A machine's first job may need less of a setup than it is charged.
        opens = pool.calendar.of_work.working_time(shop.free_from[pool.machines]) - pool.before.max()
        ends = stretch.zero + np.arange(1, stretch.periods.stop - stretch.periods.start + 1) * self.step
        capacity: Ints = np.zeros_like(ends)
        for opening, machines in zip(*np.unique(opens, return_counts=True), strict=True):
            capacity += np.clip(ends - opening, 0, self.step) * min(
                machines * shop.capacity[pool.machines[0]], len(pool.jobs)
            )
        return capacity

    def _routes(self) -> Records[Route]:
        stops = np.flatnonzero(self.routes.is_last) + 1
        losses = self.routes.loss[self.routes.job[stops - 1]]
        return records(Route, len(stops), first=np.append(0, stops[:-1]), stop=stops, loss=losses)

    def _operations(self) -> Records[Operation]:
        hard, soft = (
            np.where(waits < NEVER, np.minimum(-(-waits // self.step), UNLIMITED), UNLIMITED)
            for waits in (self.routes.hard_wait, self.routes.soft_wait)
        )
        return records(
            Operation,
            len(self._counts),
            first_mode=self.first_modes,
            stop_mode=np.append(self.first_modes[1:], len(self.operation_of)),
            offset=_offsets(self._counts),
            cells=self._counts,
            first_late=np.clip((self.routes.latest_on_time() - self.span.earliest) // self.step + 1, 0, UNLIMITED),
            hard_wait=hard,
            soft_wait=soft,
        )


def grid_size(routes: Routes, span: Span, step_bits: int) -> float:
    """About how many cells and periods the grid would have."""
    counts, size = span.cell_counts(1 << step_bits), 0.0
    last_start = np.maximum(np.minimum(span.latest, span.priced_until), span.earliest)
    for pool in routes.pools:
        operations = routes.number[pool.jobs, pool.stage]
        ticks = last_start[operations].max() - span.earliest[operations].min() + pool.lengths.max()
        size += counts[operations].sum(dtype=float) + (ticks >> step_bits)
    return size


def _offsets(counts: Ints) -> Ints:
    offsets: Ints = counts.cumsum() - counts
    return offsets
