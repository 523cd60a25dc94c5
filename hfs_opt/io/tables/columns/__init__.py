"""A column under its header: what the header says, and its cells as times, dates and counts."""
