"""Shops and plans as CSV files, workbooks and DataFrames.

Each folder imports only from those before it: `cells`, `columns`, `layout`, `instances`, then `workbook` and `plans`.
`reading.py` takes a table through them, and `explanation.py` tells the user how it was understood.
"""

from hfs_opt.io.tables.options import TableOptions

SUFFIXES = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

__all__ = ["SUFFIXES", "TableOptions"]
