"""Between the solver's floating point and the shop's exact costs. In doubt, less is claimed."""

import math
from fractions import Fraction

import pulp

from hfs_opt.core.shop import Measure, Shop
from hfs_opt.models.milp.model import Model, Units

# Solvers' tolerances are absolute, so times and prices are scaled to moderate sizes.
_LARGEST_TIME = 2**13
_LARGEST_PRICE = 2**10

_ROUNDING = Fraction(1, 10**9)
_FEASIBILITY = Fraction(1, 10**6)
# A solver drops branches that would gain less than this, and may overlook a coefficient below the next.
_PRUNING = Fraction(2, 10**5)
_NEGLIGIBLE_PRICE = Fraction(1, 10**4)


def solver_units(shop: Shop) -> Units:
    """Powers of two, by which floats divide without error."""
    ticks = _power_of_two(shop.horizon // _LARGEST_TIME)
    prices = [max(t.weights) * (ticks if t.measure in (Measure.LARGEST, Measure.TOTAL) else 1) for t in shop.terms]
    return Units(ticks, Fraction(_power_of_two(max(prices, default=0) // _LARGEST_PRICE)))


def closing_gap(model: Model) -> float:
    """A gap at which the solver may stop: costs are whole, so its bound then rounds up to its best cost."""
    most = sum((price * Fraction(variable.upBound) for price, variable in model.priced), Fraction(0))
    return float(max(Fraction(0), Fraction(3, 4) - 2 * _doubt(model, most)) / model.units.cost)


def proven_cost(model: Model, bound: float) -> int:
    """The least whole cost that a solver's bound allows, given its tolerances."""
    if not math.isfinite(bound):
        return 0
    cost = Fraction(bound) * model.units.cost
    return math.ceil(cost - _doubt(model, cost))


def _doubt(model: Model, cost: Fraction) -> Fraction:
    """By how much a bound of this size may be too high."""
    doubt = _ROUNDING * abs(cost) + _PRUNING * model.units.cost
    for price, variable in model.priced:
        if price < _NEGLIGIBLE_PRICE * model.units.cost:
            doubt += price * Fraction(variable.upBound)
        elif variable.cat == pulp.LpContinuous:
            doubt += price * _FEASIBILITY
    return doubt


def _power_of_two(above: int) -> int:
    return 1 << above.bit_length()
