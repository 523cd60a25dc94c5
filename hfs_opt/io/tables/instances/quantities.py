"""Whether times are per piece or per order, and which column has the quantity."""

import re
from collections import defaultdict
from collections.abc import Sequence
from statistics import median, pstdev

from hfs_opt.core.errors import InputError
from hfs_opt.io.tables.cells.names import squeeze
from hfs_opt.io.tables.cells.units import SECONDS
from hfs_opt.io.tables.columns.column import SAMPLE_ROWS, Column
from hfs_opt.io.tables.columns.measures import Measures
from hfs_opt.io.tables.columns.vocabulary import is_a, mentions, words_of
from hfs_opt.io.tables.explanation import Explanation, flag, some
from hfs_opt.io.tables.layout.roles import Roles, is_quantity
from hfs_opt.io.tables.options import TableOptions

_PHYSICAL_UNITS = ("kg", "g", "t", "lb", "lbs", "l", "m", "mm", "cm", "km", "m2", "m²", "m3", "m³")
_MANY_PIECES = 10
_SHORT_FOR_AN_ORDER = 300
"""In seconds."""


def quantity_columns(roles: Roles, times: Sequence[Column]) -> list[Column]:
    """Those that may hold it. Beside `bottles/h`, a column `Bottles` does."""
    if "quantity" in roles.by_role:
        return [roles.by_role["quantity"]]
    things = {squeeze(column.header.measure or "?").removesuffix("s") for column in times if column.header.basis}
    numbers = [
        column
        for column in roles.rest
        if column.stated and all(column.letter != t.letter or column.sheet is not t.sheet for t in times)
    ]
    by_unit = [
        c
        for c in numbers
        if things & {squeeze(each or "!").removesuffix("s") for each in (c.header.title, c.header.measure)} - {""}
    ]
    return by_unit or [column for column in numbers if is_quantity(column)]


def with_bases(
    times: Sequence[Column], roles: Roles, quantities: Sequence[Column], of_products: bool, options: TableOptions
) -> list[Column]:
    """The columns, each with the basis that its header, a flag or the table's shape gives it."""
    unstated = [column for column in times if not column.header.basis]
    per_piece = options.per_piece
    if per_piece is None and quantities:
        cycles = [column for column in unstated if mentions("cycle", column.text) or is_a("cycle", column.header.title)]
        if cycles or len(unstated) < len(times):
            _refuse_bare_beside_per_piece([column for column in unstated if column not in cycles])
            return [column.with_header(basis="piece") if column in cycles else column for column in times]
        per_piece = of_products or "quantity" in roles.by_role
        if (
            not per_piece
            and quantities[0].sheet is times[0].sheet
            and (sign := _sign_of_pieces(times, roles, quantities[0]))
        ):
            readings = {"per piece": "--per-piece", "for the whole order": "--no-per-piece"}
            raise times[0].doubt(f"the times may be per piece of {quantities[0]}: {sign}", readings)
    return [column.with_header(basis="piece") if per_piece and column in unstated else column for column in times]


def _refuse_bare_beside_per_piece(columns: Sequence[Column]) -> None:
    for column in columns:
        if not column.header.unit and column.typical:
            readings = {"per piece": "--per-piece", "for the whole order": "--no-per-piece"}
            raise column.doubt("does not say what its times are per, unlike other columns", readings)


def _sign_of_pieces(times: Sequence[Column], roles: Roles, quantity: Column) -> str | None:
    counts = quantity.sample
    sums = [sum(row) for row in zip(*(column.sample for column in times), strict=True)]
    products = [*roles.headed("product"), *(roles.by_role[role] for role in ("product",) if role in roles.by_role)]
    keys = [*products[:1], *(roles.by_role[role] for role in ("stage", "machine") if role in roles.by_role)]
    if products and _stay_as_quantities_change(keys, counts, sums):
        return f"they are the same for different quantities of one {products[0].header.title.lower()}"
    for total in roles.headed("total"):
        if (
            total.typical
            and len(set(counts)) > 1
            and _is_steady(total.sample, [n * s for n, s in zip(counts, sums, strict=True)], 0.05)
        ):
            return f"{total} is in proportion to the quantity times their sum"
    if quantity.typical < _MANY_PIECES or (_is_steady(sums, counts, 0.5) and len(set(counts)) > 1):
        return None
    typical, unit = median(column.typical for column in times), times[0].header.unit
    has_fractions = any(amount % 1 for column in times for amount in column.sample)
    is_short = typical * SECONDS[unit] < _SHORT_FOR_AN_ORDER if unit else has_fractions and typical < 2
    return "they are short for so many pieces" if is_short else None


def _stay_as_quantities_change(keys: Sequence[Column], counts: Sequence[float], times: Sequence[float]) -> bool:
    seen: dict[tuple[str, ...], set[tuple[float, float]]] = defaultdict(set)
    for at in range(min(len(counts), SAMPLE_ROWS)):
        seen[tuple(key.cells[at].text for key in keys)].add((counts[at], times[at]))
    varied = [pairs for key, pairs in seen.items() if key[0] and len({count for count, _ in pairs}) > 1]
    return 2 * sum(len({time for _, time in pairs}) == 1 for pairs in varied) > len(varied)


def _is_steady(above: Sequence[float], below: Sequence[float], spread: float) -> bool:
    """Whether the ratio of the two varies by less than this share."""
    ratios = [a / b for a, b in zip(above, below, strict=True) if a and b]
    return len(ratios) > 1 and pstdev(ratios) < spread * median(ratios)


def chosen_quantity(
    candidates: Sequence[Column], times: Sequence[Column], options: TableOptions, explanation: Explanation
) -> Column | None:
    """None if no time needs a quantity."""
    by_piece = [column for column in times if column.header.basis in ("piece", "rate")]
    if not by_piece:
        return None
    if not candidates:
        if options.per_piece is not False:
            readings = {"a column has it": "--column quantity=HEADER", "each job is one piece": "--no-per-piece"}
            if options.per_piece or any(column.header.basis == "rate" for column in by_piece):
                raise by_piece[0].doubt("needs each order's quantity, and no column is headed so", readings)
            explanation.remarks.append("no column of quantities, so each job is one piece (see --column quantity=)")
        return None
    first = candidates[0]
    if any(column.sample != first.sample for column in candidates):
        readings = {str(each): flag("--column", f"quantity={each.flag_name(candidates)}") for each in candidates}
        raise first.doubt("several columns may hold the quantity to make", readings)
    for column in by_piece:
        units = {first.header.measure, column.header.measure}
        if len(units) > 1 and units <= set(_PHYSICAL_UNITS):
            raise InputError(
                f"{column.sheet}: {column} counts in {column.header.measure}, "
                f"but {first} in {first.header.measure}; give both in one unit"
            )
    explanation.understood.append(f"{some(map(str, by_piece))} for each piece of {first}")
    return first


def read_quantities(column: Column, measures: Measures, repeats_above: bool = False) -> list[float]:
    """With `repeats_above`, an empty cell has the quantity of the row above."""
    quantities: list[float] = []
    for cell in column.cells:
        words = words_of(cell.text) if cell.is_label else []
        if words and is_a("piece", words[-1]):
            cell = cell._replace(value=re.sub(rf"\s*{words[-1]}\.?$", "", cell.text))
        quantity = measures.number(column, cell)
        if quantity is None and not (repeats_above and quantities):
            raise column.fault(cell, "needs a quantity, since times are per piece")
        quantities.append(quantities[-1] if quantity is None else quantity)
    return quantities
