"""The methods of the five papers, as printed. Each module lists its own in `METHODS`."""
