"""A day's orders (Section 4.1), with the plant's due dates or with drawn ones (Section 4.3)."""

from collections.abc import Sequence
from itertools import accumulate, permutations
from math import fsum
from statistics import fmean
from typing import Any, NamedTuple

from hfs_opt.core.limits import MAX_JOBS
from hfs_opt.experiments.design.draws import Draws
from hfs_opt.experiments.design.generator import Factor, Generator
from hfs_opt.experiments.papers.lin_liao import plant

_SLITTERS = ("slitter-1", "slitter-2")
_SHEETERS = ("sheeter-1", "sheeter-2")
_DECIMALS = 2


class Order(NamedTuple):
    name: str
    adhesive: str
    cutters: tuple[str, ...]
    times: plant.Times
    early: bool
    """Whether it has the truck's due date, d1."""


def _order(draws: Draws, name: str, roll_share: float, early_share: float) -> Order:
    point, limits = draws.real(0, 1, decimals=12), accumulate(adhesive.share for adhesive in plant.CLASSES.values())
    adhesive = next((name for name, limit in zip(plant.CLASSES, limits, strict=True) if point < limit), "C6")
    speed = draws.real(60, 70)
    if draws.chance(roll_share):
        cutters, times = _SLITTERS, plant.roll_times(draws.integer(2000, 5000), draws.integer(9, 30), speed)
    else:
        count, unit_length, width = draws.integer(4000, 7500), draws.integer(9, 18), draws.integer(9, 18)
        cutters, times = _SHEETERS, plant.sheet_times(count, unit_length, width, speed)
    rounded = plant.Times(*(round(time, _DECIMALS) for time in times))
    return Order(name, adhesive, cutters, rounded, draws.chance(early_share))


def estimated_end(orders: Sequence[Order]) -> float:
    """Section 4.3's P. The average setup is taken over the changes between the classes that occur."""
    if not orders:
        return 0
    classes = {order.adhesive for order in orders}
    setups = [plant.setup_minutes(*change) for change in permutations(classes, 2)]
    calender = fsum(order.times.calender for order in orders)
    return (len(classes) - 1) * fmean(setups or [0]) + calender + min(order.times.cutter for order in orders)


def _drawn_due_dates(draws: Draws, orders: Sequence[Order], tightness: float, due_range: float) -> tuple[float, float]:
    low, high = max(0, 1 - tightness - due_range / 2), 1 - tightness + due_range / 2
    early_end, end = estimated_end([order for order in orders if order.early]), estimated_end(orders)
    first, second = draws.real(low * early_end, high * early_end), draws.real(low * end, high * end)
    return first, second if second >= first else draws.real(first, max(first, high * end))


def make(
    draws: Draws, jobs: int, tightness: float, due_range: float, roll_share: float, early_share: float
) -> dict[str, Any]:
    orders = [_order(draws, f"J{number + 1}", roll_share, early_share) for number in range(jobs)]
    drawn = tightness or due_range
    first_due, second_due = (
        _drawn_due_dates(draws, orders, tightness, due_range) if drawn else (plant.TRUCK_LEAVES, plant.SHIFTS_END)
    )
    setups = {old: {new: plant.setup_minutes(old, new) for new in plant.CLASSES if new != old} for old in plant.CLASSES}
    early = [order.name for order in orders if order.early]
    waiting = {"term": "max_tardiness", "weight": plant.WAITING_WEIGHT, "jobs": early, "due": first_due}
    return {
        "format": 1,
        "stages": [
            {"name": "calender", "machines": ["calender"], "setup": {"between": setups}},
            {"name": "cut", "machines": [*_SLITTERS, *_SHEETERS]},
        ],
        "jobs": [
            {
                "name": order.name,
                "family": order.adhesive,
                "due": first_due if order.early else second_due,
                "times": {"calender": order.times.calender, "cut": dict.fromkeys(order.cutters, order.times.cutter)},
            }
            for order in orders
        ],
        "objective": [
            *([waiting] if early else []),
            {"term": "max_tardiness", "weight": plant.CALENDER_OVERTIME_WEIGHT, "stage": "calender", "due": second_due},
            {"term": "max_tardiness", "weight": plant.CUTTER_OVERTIME_WEIGHT, "due": second_due},
        ],
    }


GENERATOR = Generator(
    make,
    [
        Factor("jobs", 32, "orders in the day; the plant has 24 to 40", 1, MAX_JOBS),
        Factor("tightness", 0.0, "τ of drawn due dates; with τ and ρ both 0 they are the plant's, 600 and 960", 0, 1),
        Factor("due_range", 0.0, "ρ, the range of drawn due dates", 0, 2),
        Factor("roll_share", 0.65, "the chance that an order is for rolls, not sheets", 0, 1),
        Factor("early_share", 0.45, "the chance that an order has the earlier due date", 0, 1),
    ],
)
