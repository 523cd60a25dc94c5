"""Files as grids of cells, and the numbers, dates and names that a cell can hold."""
