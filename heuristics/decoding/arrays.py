"""The shop, and a schedule in the making, in the form that kernels take.

Related columns share one record array: every array in a tuple costs compile time and call time.
"""

from typing import Any, NamedTuple

import numpy as np

from hfs_opt.core.shop import NO_DUE, NONE, Ints, Shop
from hfs_opt.core.timetable import Timetable

Records = Any
"""A numpy record array, whose fields kernels read as attributes."""


class ShopArrays(NamedTuple):
    """A Shop for kernels. Its fields mean the same there."""

    stages: Records
    """first_machine, stop_machine, keep_order, in_start_order (this stage or the next keeps the order)"""
    jobs: Records
    """release, due, family"""
    machines: Records
    """capacity, one_family, has_setup, anticipatory, changeover, setup_table"""
    times: Ints
    shortest: Ints
    first_setup: Ints
    setup_tables: Ints
    windows: Records
    """from_stage, to_stage, limit, until_end, hard"""
    terms: Records
    """measure, stage"""
    stakes: Records
    """[term, job]: due, weight. A job that the term leaves out has no due date and no weight."""


class Board(NamedTuple):
    """A schedule in the making."""

    operations: Records
    """[job, stage]: machine, start, end, not_before"""
    machines: Records
    """free, last_job"""
    arrival: Ints
    """When each job left the last stage that it has been placed on; at first its release."""


def records(shape: int | tuple[int, ...], **columns: Any) -> Records:
    """A record array whose fields take the types and values of the given arrays or scalars."""
    fields = [(name, np.asarray(values).dtype) for name, values in columns.items()]
    table = np.zeros(shape, np.dtype(fields, align=True))
    for name, values in columns.items():
        table[name] = values
    return table


def shop_arrays(shop: Shop) -> ShopArrays:
    stakes = records((len(shop.terms), shop.job_count), due=NO_DUE, weight=0.0)
    for at, term in enumerate(shop.terms):
        stakes["due"][at, term.jobs] = term.due
        stakes["weight"][at, term.jobs] = [float(weight) for weight in term.weights]
    windows = np.array([window[:5] for window in shop.windows], np.int64).reshape(-1, 5).T
    terms = np.array([(term.measure, term.stage) for term in shop.terms], np.int64).reshape(-1, 2).T
    return ShopArrays(
        stages=records(
            shop.stage_count,
            first_machine=shop.first_machine[:-1],
            stop_machine=shop.first_machine[1:],
            keep_order=shop.keep_order,
            in_start_order=shop.keep_order | np.roll(shop.keep_order, -1),
        ),
        jobs=records(shop.job_count, release=shop.release, due=shop.due, family=shop.family),
        machines=records(
            shop.machine_count,
            capacity=shop.capacity,
            changeover=shop.changeover,
            setup_table=shop.setup_table,
            one_family=shop.one_family,
            has_setup=shop.has_setup,
            anticipatory=shop.anticipatory,
        ),
        # Fresh copies all have one Numba type, so no kernel is compiled twice.
        times=np.array(shop.times, order="C"),
        shortest=np.array(shop.shortest, order="C"),
        first_setup=np.array(shop.first_setup, order="C"),
        setup_tables=np.array(shop.setup_tables, order="C"),
        windows=records(len(shop.windows), **dict(zip(_WINDOW_FIELDS, windows, strict=True))),
        terms=records(len(shop.terms), measure=terms[0], stage=terms[1]),
        stakes=stakes,
    )


_WINDOW_FIELDS = ("from_stage", "to_stage", "limit", "until_end", "hard")


def empty_board(shop: ShopArrays) -> Board:
    return Board(
        operations=records(shop.shortest.shape, machine=NONE, start=0, end=0, not_before=0),
        machines=records(len(shop.machines), free=0, last_job=NONE),
        arrival=shop.jobs["release"].copy(),
    )


def timetable_of(board: Board) -> Timetable:
    return Timetable(*(board.operations[field].copy() for field in Timetable._fields))
