"""Colours that stay apart under colour blindness. Nothing is told by hue alone: late and lost jobs get shapes."""

from itertools import cycle

from hfs_opt.core.instance import Instance
from hfs_opt.core.schedule import Schedule

# Paul Tol's "light" scheme, which is made for cells with dark labels. Its grey is left for setups.
PALETTE = ("#77AADD", "#EE8866", "#EEDD88", "#44BB99", "#FFAABB", "#99DDFF", "#AAAA00", "#BBCC33")
INK = "#222222"
SETUP = "#8C8C8C"
LATE = "#7A0019"
BAND = "#F3F3F3"
GRID = "#DDDDDD"


def colours_of(instance: Instance, schedule: Schedule) -> tuple[dict[str, str], dict[str, str]]:
    """The colours by job, and by family if they stand for families: when the palette is too short for the jobs."""
    families = dict.fromkeys(job.family for job in instance.jobs)
    if 1 < len(families) <= len(PALETTE) < len(instance.jobs):
        by_family = dict(zip(families, PALETTE, strict=False))
        return {job.name: by_family[job.family] for job in instance.jobs}, by_family
    # Jobs that start one after the other tend to stay neighbours, so they get different colours.
    by_start = dict.fromkeys(operation.job for operation in sorted(schedule, key=lambda operation: operation.start))
    return dict(zip(by_start, cycle(PALETTE))), {}
