"""Names in a workbook's columns of names."""

from hfs_opt.io.tables.cells.names import quote, spell
from hfs_opt.io.tables.layout.margins import label_role


def listed(name: str) -> str:
    """Such a column drops a final `.0`, and takes `Total` for a total."""
    return quote(name) if name.endswith(".0") or label_role(name) else spell(name)
