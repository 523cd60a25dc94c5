"""Lower bounds that hold for every schedule of a shop, whatever its features."""

from hfs_opt.core.shop import Shop
from hfs_opt.core.timetable import Timetable, cost_of


def lower_bound(shop: Shop) -> int:
    """No schedule costs less, in the shop's cost units."""
    ends = shop.release[:, None] + shop.shortest.cumsum(axis=1)
    return cost_of(shop, Timetable(Timetable.empty(shop).machine, ends - shop.shortest, ends))
