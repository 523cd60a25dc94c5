"""The parts of a report, whatever its format. All text is plain: each format escapes it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    is_warning: bool = False


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Figures:
    """A grid's cell that holds numbers. What does not exist is empty."""

    ours: str
    interval: str = ""
    published: str = ""
    differs: bool = False
    """The published figure lies outside our interval."""

    def __str__(self) -> str:
        return f"{self.ours or '–'} ({self.published})" if self.published else self.ours or "–"


@dataclass(frozen=True)
class Grid:
    header: Sequence[str]
    rows: Sequence[Sequence[str | Figures]]

    def is_numeric(self, column: int) -> bool:
        return any(isinstance(row[column], Figures) for row in self.rows)


@dataclass(frozen=True)
class Picture:
    """Only HTML shows it, so it is drawn on demand."""

    description: str
    draw: Callable[[], "Figure"]


Block = Heading | Paragraph | Bullets | Grid | Picture


def fixed(value: float, decimals: int) -> str:
    return "" if math.isnan(value) else f"{value:z.{decimals}f}"


def interval(value: float, low: float, high: float, decimals: int) -> str:
    if math.isclose(value - low, high - value, abs_tol=1e-12):
        return f"± {fixed(high - value, decimals)}"
    return "" if math.isnan(low) else f"[{fixed(low, decimals)}, {fixed(high, decimals)}]"
