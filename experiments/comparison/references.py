"""What an instance's runs are measured against: a proven optimum, a best known value, or else a lower bound."""

import math
from typing import Literal, NamedTuple

from hfs_opt.core.errors import notify
from hfs_opt.io.best_known import BestKnown

Kind = Literal["proven optimum", "best known value", "lower bound", "none"]


class Reference(NamedTuple):
    kind: Kind
    value: float


def choose_reference(name: str, best: float, bound: float, known: BestKnown | None) -> Reference:
    """`best` and `bound` are those of our own runs, and NaN if there are none."""
    if known and (best < (known.lower_bound or 0) or bound > known.upper_bound):
        notify(
            f"{name}: its best known values are not used: they put the optimum between {known.lower_bound or 0:g} and "
            f"{known.upper_bound:g}, but it lies between {bound:g} and {best:g}; are they for another objective?"
        )
        known = None
    if best == bound:
        return Reference("proven optimum", best)
    if known is None:
        return Reference("none" if math.isnan(bound) else "lower bound", bound)
    if best == known.lower_bound:
        return Reference("proven optimum", best)
    is_proven = known.upper_bound in (bound, known.lower_bound)
    return Reference("proven optimum" if is_proven else "best known value", known.upper_bound)
