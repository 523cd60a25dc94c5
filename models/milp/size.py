"""Refuses a model that is too large before any time goes into it."""

from hfs_opt.core.errors import UnsupportedError
from hfs_opt.core.shop import Measure, Shop

_MOST_COEFFICIENTS = 3_000_000
_COEFFICIENTS_PER_SECOND = 100_000
# Below this, a short time limit just ends the run with its warm start.
_ALWAYS_TRIED = 50_000


def check_size(shop: Shop, seconds: float) -> None:
    """Raises UnsupportedError unless the model fits in memory and can be built in well under that time."""
    size = coefficient_count(shop)
    needed = size / _COEFFICIENTS_PER_SECOND
    if size > _MOST_COEFFICIENTS:
        cause = f"and the limit for its memory is {_MOST_COEFFICIENTS:,}; use"
    elif size > _ALWAYS_TRIED and needed > seconds / 2:
        cause = f"which take about {needed:.1f} s to build; give a time limit of {2 * needed + 1:.0f} s or more, or use"
    else:
        return
    raise UnsupportedError(
        f"milp: the model is too large: {shop.job_count:,} jobs on {shop.machine_count:,} machines make about "
        f"{size:,} coefficients, {cause} method auto or search"
    )


def coefficient_count(shop: Shop) -> int:
    """An estimate, from the rows that are written for each pair of jobs."""
    at_stage, on_machine = shop.visits.sum(axis=0) ** 2, (shop.times > 0).sum(axis=0) ** 2
    loaded_terms = sum(len(t.jobs) ** 2 for t in shop.terms if t.measure in (Measure.LARGEST, Measure.COUNT))
    per_stage = 5 + 10 * shop.keep_order
    per_machine = 5 + 6 * shop.has_setup + 7 * (shop.capacity > 1)
    return int(at_stage @ per_stage + on_machine @ per_machine) + loaded_terms * shop.stage_count
