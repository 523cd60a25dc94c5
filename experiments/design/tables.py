"""A paper's table: our figures beside the printed ones."""

import csv
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import resources
from typing import NamedTuple

from hfs_opt.experiments.design.estimates import Estimate

Position = tuple[str, str]
"""A row's label and a column's."""


class Cell(NamedTuple):
    """A line of the table's CSV file. NaN stands for no figure."""

    row: str
    column: str
    published: float
    ours: float
    ci_low: float
    ci_high: float


@dataclass(frozen=True, kw_only=True)
class Table:
    name: str
    """The stem of its files: `table1` for a printed table, in arabic numerals; any other word for the rest."""
    title: str
    corner: str
    """The heading above the rows' labels."""
    ours: Mapping[Position, Estimate]
    """Rows and columns are shown in the order in which they first appear here."""
    published: Mapping[Position, float] = field(default_factory=dict)
    decimals: int | Mapping[str, int] = 2
    """For the whole table, or by column, where 2 is the default."""
    notes: Sequence[str] = ()
    """The units, where we differ from print, and the likely reason. Plain text."""
    curve: bool = False
    """The rows' labels are numbers, and the report draws each column against them."""

    @property
    def heading(self) -> str:
        """The title, led by the printed table's number."""
        return f"{self.printed_as}: {self.title}" if self.printed_as else self.title

    @property
    def printed_as(self) -> str:
        number = self.name.removeprefix("table")
        return f"Table {number}" if number.isdigit() else ""

    @property
    def rows(self) -> list[str]:
        return list(dict.fromkeys(row for row, _ in (*self.ours, *self.published)))

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(column for _, column in (*self.ours, *self.published)))

    def decimals_of(self, column: str) -> int:
        return self.decimals if isinstance(self.decimals, int) else self.decimals.get(column, 2)

    def cell(self, row: str, column: str) -> Cell:
        ours = self.ours.get((row, column), Estimate(math.nan))
        return Cell(row, column, self.published.get((row, column), math.nan), *ours)

    def cells(self) -> Iterator[Cell]:
        columns = self.columns
        for row in self.rows:
            yield from (self.cell(row, c) for c in columns if (row, c) in self.ours or (row, c) in self.published)


def read_published(package: str | None, name: str) -> dict[Position, float]:
    """The figures in a package's file `NAME.csv`, which is shaped like the printed table.

    Its first line holds the columns' labels, and its first column the rows'. Empty cells and lines that start with #
    are skipped.
    """
    text = resources.files(str(package)).joinpath(f"{name}.csv").read_text(encoding="utf-8")
    header, *lines = csv.reader(line for line in text.splitlines() if line and not line.startswith("#"))
    return {
        (row, column): float(figure)
        for row, *figures in lines
        for column, figure in zip(header[1:], figures, strict=True)
        if figure.strip()
    }


def readings_table(ours: Mapping[Position, Estimate], decimals: int | Mapping[str, int], *notes: str) -> Table:
    """A row per reading, the default first, and a column per figure of the headline."""
    title = "The headline under each open reading"
    return Table(name="readings", title=title, corner="reading", ours=ours, decimals=decimals, notes=notes)
