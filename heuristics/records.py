"""Record arrays for kernels, with a class that names and types their fields.

Related columns share one record array, because every array in a kernel's arguments costs compile time and call time.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any, Protocol, Self, TypeVar, cast, get_args, get_type_hints, overload

import numpy as np
from numpy.typing import NDArray

Row = TypeVar("Row")


class Records(Protocol[Row]):
    """A NumPy record array. Kernels read a row's fields as attributes, and Python reads a column by its name."""

    @property
    def shape(self) -> tuple[int, ...]: ...
    @overload
    def __getitem__(self, at: int | tuple[int, int]) -> Row: ...
    @overload
    def __getitem__(self, at: str) -> NDArray[Any]: ...
    @overload
    def __getitem__(self, at: slice) -> Self: ...
    @overload
    def __setitem__(self, at: int | tuple[int, int], value: Row) -> None: ...
    @overload
    def __setitem__(self, at: str, value: Any) -> None: ...
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Row]: ...
    def copy(self) -> Self: ...


def records(row: type[Row], shape: int | tuple[int, ...], /, **columns: Any) -> Records[Row]:
    """An array with the fields that `row` annotates. Columns that are not given hold 0."""
    table = np.zeros(shape, _dtype(cast(type, row)))
    for name, values in columns.items():
        table[name] = values
    return cast(Records[Row], table)


def extended(row: type[Row], table: Records[Any], /, **columns: Any) -> Records[Row]:
    """A copy of the table as a subclass of its row, with the further columns."""
    inherited = {name: table[name] for name in get_type_hints(row.__mro__[1])}
    return records(row, table.shape, **inherited, **columns)


@cache
def _dtype(row: type) -> np.dtype[Any]:
    """`Annotated[int, np.int16]` is stored as the latter."""
    hints = get_type_hints(row, include_extras=True)
    return np.dtype([(name, (hint, *get_args(hint))[-1]) for name, hint in hints.items()], align=True)
