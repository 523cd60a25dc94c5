"""The timing rules of a machine, for an operation in each lane. `core/timing.py` has the scalar ones."""

from hfs_opt.heuristics.compiling import inlined
from hfs_opt.heuristics.lanes.arithmetic import Lanes, higher


@inlined
def ready_times(free: Lanes, arrival: Lanes, setup: Lanes, anticipatory: bool) -> Lanes:
    return higher(free + setup, arrival if anticipatory else arrival + setup)
