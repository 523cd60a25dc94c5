"""Johnson's rule for two machines, which several of the papers' heuristics build on."""

import numpy as np

from hfs_opt.core.shop import Floats, Ints


def johnson_order(first: Ints | Floats, second: Ints | Floats) -> Ints:
    """Jobs that are shorter on the first machine, by rising time there; then the rest, by falling time on the second.

    A job with equal times belongs to the rest. Other ties go to the job that is listed first.
    """
    leads = first < second
    return np.lexsort((np.where(leads, first, -second), ~leads)).astype(np.int64)
