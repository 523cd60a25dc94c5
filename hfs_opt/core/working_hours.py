"""How much of a span of time a machine spends in its breaks, for summaries and work lists."""

from hfs_opt.core.shop import Shop
from hfs_opt.core.timing import has_breaks, working_time


def time_in_breaks(shop: Shop, stage: str, machine: str, start: float, end: float) -> float:
    """0 on a machine that the shop lacks, and for times that are no span within its calendars."""
    place = shop.machine_numbers.get((stage, machine))
    if not (place and has_breaks(shop.calendars, place[1]) and 0 <= start <= end <= shop.calendars_end / shop.scale):
        return 0
    first, last = round(start * shop.scale), round(end * shop.scale)
    worked = working_time(shop.calendars, place[1], last) - working_time(shop.calendars, place[1], first)
    return (last - first - worked) / shop.scale
