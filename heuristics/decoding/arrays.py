"""The shop, and a partial schedule, in the form that kernels take."""

from typing import NamedTuple

import numpy as np

from hfs_opt.core.shop import NO_DUE, NONE, Ints, Shop
from hfs_opt.core.timetable import Timetable
from hfs_opt.heuristics.records import Records, records


class StageRow:
    first_machine: int
    stop_machine: int
    keep_order: bool
    in_start_order: bool
    """This stage or the next keeps the order."""


class JobRow:
    release: int
    due: int
    family: int


class MachineRow:
    capacity: int
    changeover: int
    setup_table: int
    one_family: bool
    has_setup: bool
    anticipatory: bool


class WindowRow:
    from_stage: int
    to_stage: int
    limit: int
    until_end: bool
    hard: bool


class TermRow:
    measure: int
    stage: int


class JobTermRow:
    """A job that the term leaves out has no due date and no weight."""

    due: int
    weight: float


class ShopArrays(NamedTuple):
    """A Shop for kernels. Its fields mean the same there."""

    stages: Records[StageRow]
    jobs: Records[JobRow]
    machines: Records[MachineRow]
    times: Ints
    shortest: Ints
    first_setup: Ints
    setup_tables: Ints
    windows: Records[WindowRow]
    terms: Records[TermRow]
    job_terms: Records[JobTermRow]
    """[term, job]"""


class OperationRow:
    machine: int
    start: int
    end: int
    not_before: int


class MachineState:
    free: int
    last_job: int


class PartialSchedule(NamedTuple):
    operations: Records[OperationRow]
    """[job, stage]"""
    machines: Records[MachineState]
    arrival: Ints
    """When each job left the last stage that it has been placed on; at first its release."""


def shop_arrays(shop: Shop) -> ShopArrays:
    job_terms = records(JobTermRow, (len(shop.terms), shop.job_count), due=NO_DUE, weight=0.0)
    for at, term in enumerate(shop.terms):
        job_terms["due"][at, term.jobs] = term.due
        job_terms["weight"][at, term.jobs] = [float(weight) for weight in term.weights]
    windows = np.array([window[:5] for window in shop.windows], np.int64).reshape(-1, 5).T
    terms = np.array([(term.measure, term.stage) for term in shop.terms], np.int64).reshape(-1, 2).T
    return ShopArrays(
        stages=records(
            StageRow,
            shop.stage_count,
            first_machine=shop.first_machine[:-1],
            stop_machine=shop.first_machine[1:],
            keep_order=shop.keep_order,
            in_start_order=shop.keep_order | np.roll(shop.keep_order, -1),
        ),
        jobs=records(JobRow, shop.job_count, release=shop.release, due=shop.due, family=shop.family),
        machines=records(
            MachineRow,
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
        windows=records(WindowRow, len(shop.windows), **dict(zip(_WINDOW_FIELDS, windows, strict=True))),
        terms=records(TermRow, len(shop.terms), measure=terms[0], stage=terms[1]),
        job_terms=job_terms,
    )


_WINDOW_FIELDS = ("from_stage", "to_stage", "limit", "until_end", "hard")


def empty_schedule(shop: ShopArrays) -> PartialSchedule:
    return PartialSchedule(
        operations=records(OperationRow, shop.shortest.shape, machine=NONE),
        machines=records(MachineState, len(shop.machines), last_job=NONE),
        arrival=shop.jobs["release"].copy(),
    )


def timetable_of(schedule: PartialSchedule) -> Timetable:
    return Timetable(*(schedule.operations[field].copy() for field in Timetable._fields))
