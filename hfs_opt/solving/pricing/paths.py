"""Each job's cheapest path through time at given prices: a dynamic programme, all in integers."""

import numpy as np

from hfs_opt.core.shop import Floats, Ints
from hfs_opt.heuristics.compiling import inlined, kernel, subroutine
from hfs_opt.heuristics.records import Records
from hfs_opt.solving.pricing.tables import INFINITE, UNLIMITED, Cell, Operation, Range, Route, Tables, Workspace


@subroutine
def evaluate(tables: Tables, ranges: Records[Range], work: Workspace, prices: Floats, whole_cells: bool) -> int:
    """The paths' costs less the worth of all capacity, at the prices rounded down.

    With `whole_cells`, or a step of one tick, no schedule within the ranges has a smaller sum of costs. Without, only
    the first start of each cell is priced, which is quicker and serves to improve the prices.
    """
    paid = worth = 0
    for period in range(len(prices)):
        work.price[period] = int(min(prices[period], tables.highest_price))
        worth += work.price[period] * tables.capacity[period]
    for period in range(len(prices)):
        work.paid[period] = paid
        paid += work.price[period] << tables.step_bits
    total = 0
    for job in range(len(tables.routes)):
        work.route_costs[job] = _cheapest_path(tables, ranges, work, tables.routes[job], whole_cells)
        total += work.route_costs[job]
        if total >= INFINITE:
            return INFINITE
    return total - worth


@kernel
def narrow(tables: Tables, ranges: Records[Range], work: Workspace, prices: Floats, limit: int) -> int:
    """Returns the bound at these prices, and drops the outer cells in which it would exceed the limit."""
    bound = evaluate(tables, ranges, work, prices, True)
    if bound <= limit:
        for job in range(len(tables.routes)):
            _narrow_route(tables, ranges, work, tables.routes[job], work.route_costs[job] + limit - bound)
    return bound


@subroutine
def _cheapest_path(tables: Tables, ranges: Records[Range], work: Workspace, route: Route, whole_cells: bool) -> int:
    """Leaves `work.through` as it is without the soft windows."""
    least = INFINITE
    for attempt in range(0 if route.loss else 1, 2):
        is_soft = attempt == 0
        for at in range(route.stop - 1, route.first - 1, -1):
            wait = tables.operations[at].soft_wait if is_soft else tables.operations[at].hard_wait
            _price_operation(tables, ranges, work, at, wait, at + 1 == route.stop, whole_cells)
        cost = work.onward[tables.operations[route.first].offset]
        if cost + (0 if is_soft else route.loss) < least:
            least = cost + (0 if is_soft else route.loss)
            _trace(tables, ranges, work, route, cost, whole_cells)
    return least


@inlined
def _price_operation(
    tables: Tables, ranges: Records[Range], work: Workspace, at: int, wait: int, is_last: bool, whole_cells: bool
) -> None:
    operation = tables.operations[at]
    cheapest = work.cheapest[operation.offset : operation.offset + operation.cells]
    following = tables.operations[at if is_last else at + 1]
    later = work.onward[following.offset : following.offset + following.cells]
    for cell in range(operation.cells):
        cheapest[cell] = INFINITE
    low, high = operation.cells, 0
    for mode in range(operation.first_mode, operation.stop_mode):
        offset, length = tables.modes[mode].offset, tables.modes[mode].length
        first, stop = ranges[mode].first, ranges[mode].stop
        low, high = min(low, first), max(high, stop)
        cells, through = tables.cells[offset + first : offset + stop], work.through[offset + first : offset + stop]
        if is_last:
            for cell in range(len(cells)):
                through[cell] = 0
        elif wait < UNLIMITED:
            _least_within_wait(tables, work, offset + first, offset + stop, following, wait)
        else:
            for cell in range(len(cells)):
                through[cell] = later[cells[cell].onward]
        _add_own_costs(tables, work, cells, length, whole_cells, through)
        here = cheapest[first:stop]
        for cell in range(len(cells)):
            here[cell] = min(here[cell], through[cell])
    onward, least = work.onward[operation.offset : operation.offset + operation.cells], INFINITE
    beyond = onward[high:]
    for cell in range(len(beyond)):
        beyond[cell] = INFINITE
    for cell in range(high - 1, low - 1, -1):
        least = onward[np.uint64(cell)] = min(least, cheapest[np.uint64(cell)])
    for cell in range(low):
        onward[cell] = least


@inlined
def _add_own_costs(
    tables: Tables, work: Workspace, cells: Records[Cell], length: int, whole_cells: bool, through: Ints
) -> None:
    """The two common cases have loops of their own, which the compiler simplifies."""
    if tables.step_bits == 0:
        for cell in range(len(cells)):
            through[cell] = min(through[cell] + _own_cost(work, 0, cells[cell], length, False), INFINITE)
    elif whole_cells:
        for cell in range(len(cells)):
            through[cell] = min(through[cell] + _own_cost(work, tables.step_bits, cells[cell], length, True), INFINITE)
    else:
        for cell in range(len(cells)):
            through[cell] = min(through[cell] + _own_cost(work, tables.step_bits, cells[cell], length, False), INFINITE)


@subroutine
def _least_within_wait(tables: Tables, work: Workspace, first: int, stop: int, following: Operation, wait: int) -> None:
    """Sets `through` to the cheapest cell of the next operation in reach: the minimum of a sliding window."""
    later = work.cheapest[following.offset : following.offset + following.cells]
    head = tail = reached = 0
    for at in range(first, stop):
        cell = tables.cells[at]
        while reached <= min(cell.latest_onward + wait, following.cells - 1):
            while tail > head and later[work.queue[tail - 1]] >= later[reached]:
                tail -= 1
            work.queue[tail] = reached
            tail, reached = tail + 1, reached + 1
        while head < tail and work.queue[head] < cell.onward:
            head += 1
        work.through[at] = later[work.queue[head]] if head < tail else INFINITE


@inlined
def _own_cost(work: Workspace, bits: int, cell: Cell, length: int, whole_cells: bool) -> int:
    """With the price of holding a place from the cell's first start on, or from its cheapest start."""
    position = cell.position
    least = _paid_until(work, bits, position + length) - _paid_until(work, bits, position)
    if whole_cells and bits:
        # The price is linear in the delay, except where either end of the operation enters another period.
        mask = (1 << bits) - 1
        for delay in (mask, -position & mask, -(position + length) & mask):
            begins = position + delay
            least = min(least, _paid_until(work, bits, begins + length) - _paid_until(work, bits, begins))
    return cell.cost + least


@inlined
def _paid_until(work: Workspace, bits: int, position: int) -> int:
    # An unsigned index spares the test for a negative one.
    period = np.uint64(position >> bits)
    return int(work.paid[period] + work.price[period] * (position & ((1 << bits) - 1)))


@inlined
def _trace(tables: Tables, ranges: Records[Range], work: Workspace, route: Route, cost: int, whole_cells: bool) -> None:
    """Finds the path that has this cost."""
    cell = 0
    for at in range(route.first, route.stop):
        operation = tables.operations[at]
        while work.cheapest[operation.offset + cell] != cost:
            cell += 1
        mode = operation.first_mode
        while not (
            ranges[mode].first <= cell < ranges[mode].stop and work.through[tables.modes[mode].offset + cell] == cost
        ):
            mode += 1
        work.path[at].mode, work.path[at].cell = mode, cell
        chosen = tables.cells[tables.modes[mode].offset + cell]
        cost -= _own_cost(work, tables.step_bits, chosen, tables.modes[mode].length, whole_cells)
        cell = int(np.int64(chosen.onward))


@inlined
def _narrow_route(tables: Tables, ranges: Records[Range], work: Workspace, route: Route, limit: int) -> None:
    """Goes forward, with the least cost of the earlier operations in `work.onward`, by the cell that they reach."""
    for at in range(route.first, route.stop):
        operation, is_last = tables.operations[at], at + 1 == route.stop
        following = tables.operations[at if is_last else at + 1]
        earlier = work.onward[operation.offset : operation.offset + operation.cells]
        reached = work.onward[following.offset : following.offset + (0 if is_last else following.cells)]
        for cell in range(operation.cells):
            earlier[cell] = 0 if at == route.first else min(earlier[cell], earlier[max(0, cell - 1)])
        for cell in range(len(reached)):
            reached[cell] = INFINITE
        for mode in range(operation.first_mode, operation.stop_mode):
            offset, length = tables.modes[mode].offset, tables.modes[mode].length
            first, stop = operation.cells, 0
            for cell in range(ranges[mode].first, ranges[mode].stop):
                if earlier[cell] + work.through[offset + cell] <= limit:
                    first, stop, here = min(first, cell), cell + 1, tables.cells[offset + cell]
                    if not is_last:
                        so_far = earlier[cell] + _own_cost(work, tables.step_bits, here, length, True)
                        reached[here.onward] = min(reached[here.onward], so_far)
            ranges[mode].first, ranges[mode].stop = first, stop
