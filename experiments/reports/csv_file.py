"""A frame as a CSV file, in which no text can run as a spreadsheet's formula."""

from functools import cache
from pathlib import Path

import pandas as pd

from hfs_opt.io.files import write_text
from hfs_opt.io.tables.cells.names import spell


def write_csv(path: Path, frame: pd.DataFrame, digits: int = 10) -> None:
    # A frame of runs repeats a few names many times.
    as_text = cache(lambda cell: spell(cell, for_csv=True) if isinstance(cell, str) and cell else cell)
    safe = frame.apply(lambda column: column if pd.api.types.is_numeric_dtype(column) else column.map(as_text))
    write_text(path, safe.to_csv(index=False, float_format=f"%.{digits}g", lineterminator="\n"))
