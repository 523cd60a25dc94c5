"""The timing rules of a machine, for one operation at a time.

Models call these functions from Python, and kernels compile them, so they use only what Numba can compile. The vector
decoders have the same rules for lanes in `heuristics/decoding/lane_timing.py`. The checker states them independently.
"""


def ready_time(free: int, arrival: int, setup: int, anticipatory: bool) -> int:
    """When a job can start on a machine that is free from `free` on and needs so long a setup for it."""
    return max(free + setup, arrival if anticipatory else arrival + setup)
