"""Turns an instance's names and decimals into the indices and exact integers of a Shop."""

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from hfs_opt.core.description import DUE_DATE_TERMS, Description, Setup, Term
from hfs_opt.core.errors import InputError
from hfs_opt.core.limits import MAX_TABLE_CELLS, MAX_TICKS
from hfs_opt.core.shop import NO_DUE, NONE, Bools, CostTerm, Ints, Measure, Shop, TickWindow

_MEASURES = {
    "makespan": Measure.LARGEST,
    "max_tardiness": Measure.LARGEST,
    "total_tardiness": Measure.TOTAL,
    "total_flow_time": Measure.TOTAL,
    "tardy_jobs": Measure.COUNT,
    "lost_jobs": Measure.LOST,
}


def build_shop(instance: Description) -> Shop:
    stated = set(_stated_times(instance))
    scale = 10 ** max(map(_decimals, stated))
    _check_fits(max(stated) * scale, scale)
    machines = [(stage, machine) for stage in instance.stages for machine in stage.machines]
    setups = [stage.setup_of(machine) for stage, machine in machines]
    families = {name: at for at, name in enumerate(dict.fromkeys(job.family for job in instance.jobs))}
    first_machine = np.cumsum([0] + [len(stage.machines) for stage in instance.stages], dtype=np.int64)
    times = _ticks(_machine_times(instance, first_machine), scale)
    shortest = np.minimum.reduceat(np.where(times > 0, times, NO_DUE), first_machine[:-1], axis=1) % NO_DUE
    release = _ticks([job.release for job in instance.jobs], scale)
    due = np.array([NO_DUE if job.due is None else round(job.due * scale) for job in instance.jobs], np.int64)
    windows = _windows(instance, shortest > 0, scale)
    terms, cost_unit = _cost_terms(instance, shortest > 0, release, due, windows, scale)
    setup_table, setup_tables = _setup_tables(setups, families, scale)
    has_setup = np.array([setup is not None for setup in setups])
    shop = Shop(
        instance=instance,
        scale=scale,
        horizon=_horizon(times, first_machine, release, setups, scale),
        first_machine=first_machine,
        keep_order=np.array([stage.keep_order and at > 0 for at, stage in enumerate(instance.stages)]),
        release=release,
        due=due,
        family=np.array([families[job.family] for job in instance.jobs], np.int64),
        times=times,
        shortest=shortest,
        capacity=np.array([min(machine.batch, len(instance.jobs)) for _, machine in machines], np.int64),
        one_family=has_setup | [stage.batch_by_family for stage, _ in machines],
        has_setup=has_setup,
        anticipatory=np.array([setup is None or setup.anticipatory for setup in setups]),
        first_setup=_ticks([_by_family(setup.first if setup else 0, families) for setup in setups], scale),
        changeover=_ticks([0 if not s or isinstance(s.between, Mapping) else s.between for s in setups], scale),
        setup_table=setup_table,
        setup_tables=setup_tables,
        windows=windows,
        terms=terms,
        cost_unit=cost_unit,
    )
    for array in vars(shop).values():
        if isinstance(array, np.ndarray):
            array.flags.writeable = False
    return shop


def _stated_times(instance: Description) -> Iterable[float]:
    for job in instance.jobs:
        yield from (job.release, job.due or 0)
        for time in job.times.values():
            yield from [time] if isinstance(time, int | float) else time.values()
    for stage in instance.stages:
        for setup in (stage.setup, *(machine.setup for machine in stage.machines)):
            yield from setup.times() if setup else ()
    yield from (window.limit for window in instance.windows)
    yield from (term.due or 0 for term in instance.objective)


def _decimals(time: float) -> int:
    return 0 if time == int(time) else -int(Decimal(repr(time)).as_tuple().exponent)


def _check_fits(ticks: float, scale: int) -> None:
    if ticks > MAX_TICKS:
        raise InputError(
            f"times: too large for their precision: they reach {ticks / scale:.3g} in steps of {1 / scale:g}, "
            f"and the limit is {MAX_TICKS:.0e} steps; use fewer decimals or a larger unit"
        )


def _ticks(times: Any, scale: int) -> Ints:
    ticks: Ints = np.rint(np.asarray(times, np.float64) * scale).astype(np.int64)
    return ticks


def _machine_times(instance: Description, first_machine: Ints) -> Any:
    times = np.zeros((len(instance.jobs), first_machine[-1]))
    for at, stage in enumerate(instance.stages):
        columns = times[:, first_machine[at] : first_machine[at + 1]]
        stated = [job.times.get(stage.name, 0) for job in instance.jobs]
        columns[:] = [[time if isinstance(time, int | float) else 0] for time in stated]
        for row, time in enumerate(stated):
            if not isinstance(time, int | float):
                columns[row] = [time.get(machine.name, 0) for machine in stage.machines]
    return times


def _by_family(times: float | Mapping[str, float], families: Mapping[str, int]) -> list[float]:
    return [times.get(family, 0) for family in families] if isinstance(times, Mapping) else [times] * len(families)


def _setup_tables(setups: list[Setup | None], families: Mapping[str, int], scale: int) -> tuple[Ints, Ints]:
    """Each machine's table number, and the tables. Machines that share a stage's setup share its table."""
    tables = {id(setup): setup.between for setup in setups if setup and isinstance(setup.between, Mapping)}
    if len(tables) * len(families) ** 2 > MAX_TABLE_CELLS:
        raise InputError(
            f"stages: {len(tables)} setup table(s) over {len(families):,} families are too large: "
            f"the limit is {MAX_TABLE_CELLS:,} entries; give jobs that need the same setup one family"
        )
    ticks = np.zeros((len(tables), len(families), len(families)), np.int64)
    for at, table in enumerate(tables.values()):
        for before in table.keys() & families.keys():
            ticks[at, families[before]] = _ticks(_by_family(table[before], families), scale)
    numbers = {key: at for at, key in enumerate(tables)}
    return np.array([numbers.get(id(setup), NONE) for setup in setups], np.int64), ticks


def _horizon(times: Ints, first_machine: Ints, release: Ints, setups: list[Setup | None], scale: int) -> int:
    """After the last release, time in which no machine works or sets up can be cut out without breaking any rule."""
    longest = {key: max(setup.times()) for key, setup in {id(s): s for s in setups if s}.items()}
    with_setup = np.where(times > 0, times + _ticks([longest.get(id(setup), 0) for setup in setups], scale), 0)
    slowest = np.maximum.reduceat(with_setup, first_machine[:-1], axis=1)
    _check_fits(release.max() + slowest.sum(dtype=np.float64), scale)
    return int(release.max() + slowest.sum())


def _stage_index(instance: Description, name: str | None) -> int:
    return NONE if name is None else [stage.name for stage in instance.stages].index(name)


def _windows(instance: Description, visits: Bools, scale: int) -> tuple[TickWindow, ...]:
    windows = []
    for window in instance.windows:
        first, last = _stage_index(instance, window.from_stage), _stage_index(instance, window.to_stage)
        jobs = np.flatnonzero(visits[:, first] & visits[:, last])
        windows.append(TickWindow(first, last, round(window.limit * scale), window.until == "end", window.hard, jobs))
    return tuple(windows)


def _cost_terms(
    instance: Description, visits: Bools, release: Ints, due: Ints, windows: tuple[TickWindow, ...], scale: int
) -> tuple[tuple[CostTerm, ...], Fraction]:
    """The terms with whole weights that share no factor, and what one unit of their cost is worth."""
    can_be_lost = np.zeros(len(release), bool)
    for window in windows:
        can_be_lost[window.jobs] |= not window.hard
    terms, prices = [], []
    for term in instance.objective:
        stage, deadline = _stage_index(instance, term.stage), _deadlines(term, release, due, scale)
        price = _prices(instance, term, scale)
        counts = (deadline != NO_DUE) & [each > 0 for each in price]
        if stage != NONE:
            counts &= visits[:, stage]
        if term.term == "lost_jobs":
            counts &= can_be_lost
        if counts.any():
            jobs = np.flatnonzero(counts)
            terms.append(CostTerm(term.term, _MEASURES[term.term], stage, jobs, deadline[jobs], ()))
            prices.append([price[job] for job in jobs])
    distinct = {price for row in prices for price in row} or {Fraction(1)}
    unit = Fraction(math.gcd(*(p.numerator for p in distinct)), math.lcm(*(p.denominator for p in distinct)))
    whole = {price: int(price / unit) for price in distinct}
    return tuple(t._replace(weights=tuple(whole[p] for p in row)) for t, row in zip(terms, prices, strict=True)), unit


def _deadlines(term: Term, release: Ints, due: Ints, scale: int) -> Ints:
    if term.term in DUE_DATE_TERMS:
        return due if term.due is None else np.full_like(due, round(term.due * scale))
    return release if term.term == "total_flow_time" else np.zeros_like(due)


def _prices(instance: Description, term: Term, scale: int) -> list[Fraction]:
    """What a tick or a count of each job adds to the objective."""
    measure = _MEASURES[term.term]
    price = Fraction(repr(term.weight)) / (scale if measure in (Measure.LARGEST, Measure.TOTAL) else 1)
    weights = {job.weight for job in instance.jobs}
    by_weight = {weight: price if measure == Measure.LARGEST else price * Fraction(repr(weight)) for weight in weights}
    left_out = set() if term.jobs is None else {job.name for job in instance.jobs} - set(term.jobs)
    return [Fraction(0) if job.name in left_out else by_weight[job.weight] for job in instance.jobs]
