"""Reading and writing instances, schedules and results."""

from hfs_opt.io.reading import read, read_schedule
from hfs_opt.io.writing import write

__all__ = ["read", "read_schedule", "write"]
