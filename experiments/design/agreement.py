"""Whether a printed result reproduces, for the lines that open a paper's page."""

from collections.abc import Iterable
from typing import NamedTuple

from hfs_opt.experiments.design.estimates import rank_correlation
from hfs_opt.experiments.design.tables import Cell

_CLOSE_SHARE = 0.1
_CLOSE_CORRELATION = 0.6
RULE = (
    f"A figure counts as reproduced if ours is within {_CLOSE_SHARE:.0%} of it, and a ranking if its rank correlation "
    f"with ours is {_CLOSE_CORRELATION} or more."
)


class Agreement(NamedTuple):
    text: str
    """A printed result, with our figure and the printed one."""
    holds: bool


class Ranking(NamedTuple):
    """How well our order of the paper's methods agrees with the printed one."""

    what: str
    correlation: float

    @staticmethod
    def of(what: str, cells: Iterable[Cell]) -> "Ranking":
        ours, published = zip(*((cell.ours, cell.published) for cell in cells), strict=True)
        return Ranking(what, rank_correlation(ours, published))

    @property
    def agreement(self) -> Agreement:
        return Agreement(f"the ranking of {self.what}", self.correlation >= _CLOSE_CORRELATION)


def level(what: str, ours: float, published: float, spec: str) -> Agreement:
    """`spec` formats the two figures."""
    text = f"{what} ({ours:{spec}} against {published:{spec}} in print)"
    return Agreement(text, abs(ours - published) <= _CLOSE_SHARE * abs(published))
