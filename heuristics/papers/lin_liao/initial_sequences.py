"""The initial sequences at stage 1 (Sections 2.5 and 3.1, and the Appendix).

Every rule takes the jobs of the earlier due date first. Where the paper has no tie rule, the job that stands first in
the instance wins: that is its "arrival order".
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hfs_opt.core.description import DUE_DATE_TERMS
from hfs_opt.core.errors import UnsupportedError
from hfs_opt.core.shop import NO_DUE, NONE, Ints, Shop

_CALENDER = 0
MOST_CLASSES = 12
"""How many classes of one due date TST will enumerate."""

# Table 2, by the class before and the class after.
_CLASSES = ("C1", "C2", "C3", "C4", "C5", "C6")
_SETUPS = (
    (0, 10, 26, 16, 6, 16),
    (20, 0, 46, 6, 26, 6),
    (18, 28, 0, 20, 18, 28),
    (28, 8, 40, 0, 28, 8),
    (10, 20, 30, 20, 0, 10),
    (30, 10, 50, 10, 20, 0),
)
# Section 3.1, for the jobs with d1 and for those with d2.
_PRINTED_ORDERS = (("C3", "C1", "C5", "C6", "C2", "C4"), ("C4", "C2", "C6", "C5", "C1", "C3"))


def due_dates(shop: Shop) -> Ints:
    """The earliest due date that the objective holds each job to; if it holds none to any, the jobs' own."""
    terms = [term for term in shop.terms if term.name in DUE_DATE_TERMS]
    due = np.full(shop.job_count, NO_DUE) if terms else shop.due.copy()
    for term in terms:
        due[term.jobs] = np.minimum(due[term.jobs], term.due)
    return due


def due_groups(shop: Shop) -> list[list[int]]:
    """The paper's V1 and V2, and as many more sets as there are further due dates."""
    groups: dict[int, list[int]] = {}
    for job, due in enumerate(due_dates(shop).tolist()):
        groups.setdefault(due, []).append(job)
    return [groups[due] for due in sorted(groups)]


def _quickest_next(shop: Shop, sequence: list[int], jobs: Iterable[int]) -> tuple[int, int]:
    """The least setup plus time on the calender after the sequence, and the job that has it."""
    last = sequence[-1] if sequence else NONE
    return min((shop.setup_time(_CALENDER, last, job) + shop.shortest[job, 0], job) for job in jobs)


def gupta_type(shop: Shop) -> list[int]:
    """Section 2.5, the shop's current method: always the job that the calender would finish soonest."""
    sequence: list[int] = []
    for waiting in due_groups(shop):
        while waiting:
            _, job = _quickest_next(shop, sequence, waiting)
            sequence.append(job)
            waiting.remove(job)
    return sequence


def modified_gd(shop: Shop) -> list[int]:
    """The Appendix, applied to each due date in turn.

    When A = B, the left side of either comparison in Step 1(d) is A and the right is at least A. Read as ≤, they send
    the job to the front.
    """
    front: list[int] = []
    for waiting in due_groups(shop):
        back: list[int] = []
        while waiting:
            least_first, front_job = _quickest_next(shop, front, waiting)
            least_second, back_job = min((shop.shortest[job, 1], job) for job in waiting)
            side, job = (front, front_job) if least_first <= least_second else (back, back_job)
            side.append(job)
            waiting.remove(job)
        front += reversed(back)
    return front


def longest_second_stage(shop: Shop) -> list[int]:
    """Section 3.1 (iii), LPT."""
    return [job for group in due_groups(shop) for job in sorted(group, key=lambda job: -shop.shortest[job, 1])]


class _Tour(NamedTuple):
    """Classes in order, each as its jobs. Tours compare by these fields in turn, which settles ties."""

    setup: int
    setup_by_due_date: tuple[int, ...]
    classes: tuple[tuple[int, ...], ...]


def total_setup_time(shop: Shop, printed_class_orders: bool = True) -> list[int]:
    """Section 3.1 (i), TST: a class's jobs together, and the classes in a given order.

    In the paper's plant those are the two orders that it prints, whichever classes a day has. Any other shop gets the
    orders of least total setup for its own classes.
    """
    groups = due_groups(shop)
    if not (printed_class_orders and len(groups) <= 2 and _has_the_plants_setups(shop)):
        return _least_setup_sequence(shop)
    # A day's only due date is d2, unless the objective holds the jobs to a later one as well.
    is_early = len(groups) == 2 or any((term.due > due_dates(shop).max()).any() for term in shop.terms)
    jobs = shop.instance.jobs
    return [
        job
        for group, order in zip(groups, _PRINTED_ORDERS[0 if is_early else 1 :], strict=False)
        for job in sorted(group, key=lambda job: order.index(jobs[job].family))
    ]


def _has_the_plants_setups(shop: Shop) -> bool:
    job_of = {job.family: at for at, job in enumerate(shop.instance.jobs)}
    return job_of.keys() <= set(_CLASSES) and all(
        shop.setup_time(_CALENDER, job_of[old], job_of[new])
        == _SETUPS[_CLASSES.index(old)][_CLASSES.index(new)] * shop.scale
        for old in job_of
        for new in job_of
    )


def _least_setup_sequence(shop: Shop) -> list[int]:
    """Of equal class orders, the one with less setup among the earlier due date wins."""
    if not shop.has_setup[_CALENDER]:
        return [job for group in due_groups(shop) for jobs in _classes(shop, group) for job in jobs]
    tours = [_Tour(0, (), ())]
    for group in due_groups(shop):
        tours = _extend_tours(shop, tours, _classes(shop, group))
    return [job for jobs in min(tours).classes for job in jobs]


def _classes(shop: Shop, group: list[int]) -> list[tuple[int, ...]]:
    by_family: dict[int, list[int]] = {}
    for job in group:
        by_family.setdefault(shop.family[job], []).append(job)
    return [tuple(jobs) for jobs in by_family.values()]


def _extend_tours(shop: Shop, tours: list[_Tour], classes: list[tuple[int, ...]]) -> list[_Tour]:
    """For each of the classes, the cheapest way to go on from any of the tours through all of them and end in it."""
    if len(classes) > MOST_CLASSES:
        raise UnsupportedError(
            f"the lin-liao:tst methods enumerate class orders, and take at most {MOST_CLASSES} families per due date, "
            f"but one due date has {len(classes)}; use lin-liao:gd-fifo"
        )
    layer = [(frozenset(range(len(classes))), tour) for tour in tours]
    for _ in classes:
        cheapest: dict[tuple[frozenset[int], int], _Tour] = {}
        for left, tour in layer:
            last = tour.classes[-1][-1] if tour.classes else NONE
            for at in left:
                setup = tour.setup + shop.setup_time(_CALENDER, last, classes[at][0])
                longer = _Tour(setup, tour.setup_by_due_date, (*tour.classes, classes[at]))
                state = left - {at}, at
                cheapest[state] = min(longer, cheapest.get(state, longer))
        layer = [(left, tour) for (left, _), tour in cheapest.items()]
    return [tour._replace(setup_by_due_date=(*tour.setup_by_due_date, tour.setup)) for _, tour in layer]
