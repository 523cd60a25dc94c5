"""The objective as terms with whole weights over the open operations."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from hfs_opt.core.description import DUE_DATE_TERMS, Term
from hfs_opt.core.limits import MAX_TICKS
from hfs_opt.core.shop import NO_DUE, NONE, Bools, CostTerm, Ints, Measure, Shop

_MEASURES = {
    "makespan": Measure.LARGEST,
    "max_tardiness": Measure.LARGEST,
    "total_tardiness": Measure.TOTAL,
    "total_flow_time": Measure.TOTAL,
    "tardy_jobs": Measure.COUNT,
    "lost_jobs": Measure.LOST,
}


class Objective(NamedTuple):
    """The user's objective is `sunk_cost` plus the terms' cost times `cost_unit`."""

    terms: tuple[CostTerm, ...]
    cost_unit: Fraction
    sunk_cost: Fraction


def limit_ticks(time: float, scale: int) -> int:
    """A due date, a window's limit or a break's edge. No schedule gets beyond MAX_TICKS, so further ones are alike."""
    return min(round(time * scale), 2 * MAX_TICKS)


def objective_of(shop: Shop, already_lost: Bools) -> Objective:
    """Takes a shop that lacks only its terms. Their weights share no factor."""
    can_be_lost = np.zeros(shop.job_count, bool)
    for window in shop.windows:
        can_be_lost[window.jobs] |= not window.hard
    can_be_lost[[deadline.job for deadline in shop.deadlines if not deadline.hard]] = True
    stages = [stage.name for stage in shop.instance.stages]
    terms, prices, sunk = [], [], Fraction(0)
    for term in shop.instance.objective:
        stage, measure = NONE if term.stage is None else stages.index(term.stage), _MEASURES[term.term]
        due, price = _due_dates(shop, term), _prices(shop, term)
        counts = (due != NO_DUE) & [each > 0 for each in price]
        if measure == Measure.LOST:
            counts &= True if stage == NONE else (shop.visits | shop.frozen)[:, stage]
            sunk += sum(price[job] for job in np.flatnonzero(counts & already_lost))
            counts &= can_be_lost & ~already_lost
        elif stage != NONE:
            overruns = np.maximum(shop.frozen_end[:, stage] - due, 0) * (counts & shop.frozen[:, stage])
            sunk += _cost(measure, overruns, price)
            # A maximum grows only by what exceeds the frozen operations' own.
            due = due + overruns.max() * (measure == Measure.LARGEST)
            counts &= shop.visits[:, stage]
        if counts.any():
            jobs = np.flatnonzero(counts)
            terms.append(CostTerm(term.term, measure, NONE if measure == Measure.LOST else stage, jobs, due[jobs], ()))
            prices.append([price[job] for job in jobs])
    distinct = {price for row in prices for price in row} or {Fraction(1)}
    unit = Fraction(math.gcd(*(p.numerator for p in distinct)), math.lcm(*(p.denominator for p in distinct)))
    whole = {price: int(price / unit) for price in distinct}
    weighted = (t._replace(weights=tuple(whole[p] for p in row)) for t, row in zip(terms, prices, strict=True))
    return Objective(tuple(weighted), unit, sunk)


def _cost(measure: Measure, overruns: Ints, prices: Sequence[Fraction]) -> Fraction:
    shares = [
        prices[job] * (1 if measure == Measure.COUNT else int(overruns[job])) for job in overruns.nonzero()[0].tolist()
    ]
    return max(shares, default=Fraction(0)) if measure == Measure.LARGEST else sum(shares, Fraction(0))


def _due_dates(shop: Shop, term: Term) -> Ints:
    if term.term in DUE_DATE_TERMS:
        return shop.due if term.due is None else np.full_like(shop.due, limit_ticks(term.due, shop.scale))
    if term.term == "total_flow_time":
        return np.array([round(job.release * shop.scale) for job in shop.instance.jobs], np.int64)
    return np.zeros_like(shop.due)


def _prices(shop: Shop, term: Term) -> list[Fraction]:
    """What a tick or a count of each job adds to the objective."""
    measure, jobs = _MEASURES[term.term], shop.instance.jobs
    price = Fraction(repr(term.weight)) / (shop.scale if measure in (Measure.LARGEST, Measure.TOTAL) else 1)
    weights = {job.weight for job in jobs}
    by_weight = {weight: price if measure == Measure.LARGEST else price * Fraction(repr(weight)) for weight in weights}
    left_out = set() if term.jobs is None else {job.name for job in jobs} - set(term.jobs)
    return [Fraction(0) if job.name in left_out else by_weight[job.weight] for job in jobs]
