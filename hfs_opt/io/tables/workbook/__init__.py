"""The full workbook, whose sheets of rules hold all of format 1."""
