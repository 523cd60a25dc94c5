"""Interchangeable machines or buffer places, as rows of free times that rise in every lane."""

from hfs_opt.heuristics.compiling import inlined
from hfs_opt.heuristics.lanes.arithmetic import Lanes, Table, higher, load, lower, store, where


@inlined
def replace_last_freed(table: Table, first: int, count: int, needed: Lanes, until: Lanes) -> None:
    """Of those that are free when `needed`, the one freed last is taken `until` then. An `until` of 0 takes none."""
    here = load(table, first)
    for row in range(first, first + count - 1):
        above = load(table, row + 1)
        store(table, row, where(above > needed, lower(higher(here, until), above), here))
        here = above
    store(table, first + count - 1, higher(here, until))
