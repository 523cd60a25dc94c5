"""Shops and plans as CSV files, workbooks and DataFrames.

A table passes through `loading` (cells), `framing` (header and body), `margins` (totals and the like), `assigning`
(what each column holds), and `wide` or `long` (jobs). `measures` reads the values and `account` reports.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hfs_opt.io.tables.options import TableOptions

if TYPE_CHECKING:
    from hfs_opt.io.tables.overrides import apply_options
    from hfs_opt.io.tables.plan_reading import read_plan
    from hfs_opt.io.tables.plan_writing import write_plan
    from hfs_opt.io.tables.shop_reading import read_table
    from hfs_opt.io.tables.shop_writing import write_workbook

SUFFIXES = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

__all__ = ["SUFFIXES", "TableOptions", "apply_options", "read_plan", "read_table", "write_plan", "write_workbook"]

# Loaded on first use, so that a JSON file's time limit is not spent on them.
_HOMES = {
    "apply_options": "overrides",
    "read_plan": "plan_reading",
    "read_table": "shop_reading",
    "write_plan": "plan_writing",
    "write_workbook": "shop_writing",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
