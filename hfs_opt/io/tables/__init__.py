"""Shops and plans as CSV files, workbooks and DataFrames.

A table passes through `loading` (cells), `framing` (header and body), `margins` (totals and the like), `assigning`
(what each column holds), and `wide` or `long` (jobs). `measures` reads the values and `account` reports.
"""

from hfs_opt.io.tables.options import TableOptions
from hfs_opt.io.tables.overrides import apply_options
from hfs_opt.io.tables.plan_reading import read_plan
from hfs_opt.io.tables.plan_writing import write_plan
from hfs_opt.io.tables.shop_reading import read_table
from hfs_opt.io.tables.shop_writing import write_workbook

SUFFIXES = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

__all__ = ["SUFFIXES", "TableOptions", "apply_options", "read_plan", "read_table", "write_plan", "write_workbook"]
