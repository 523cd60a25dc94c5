"""Random numbers for kernels: SplitMix64, so that a seed gives the same draws on every platform and thread."""

import numpy as np
from numpy.typing import NDArray

from hfs_opt.heuristics.compiling import inlined
from hfs_opt.heuristics.lanes.arithmetic import Lanes, Table, lane_table, load, store

Rng = NDArray[np.uint64]


def new_rng(*seeds: int) -> Rng:
    return np.random.SeedSequence([seed % 2**64 for seed in seeds]).generate_state(1, np.uint64).astype(np.uint64)


@inlined
def _bits(rng: Rng) -> np.uint64:
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed = (rng[0] ^ (rng[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.uint64(mixed ^ (mixed >> np.uint64(31)))


@inlined
def below(rng: Rng, count: int) -> int:
    """A whole number from 0 to count − 1."""
    return np.int64(((_bits(rng) >> np.uint64(32)) * np.uint64(count)) >> np.uint64(32))  # type: ignore[return-value]


@inlined
def uniform(rng: Rng) -> float:
    """A number above 0 and up to 1."""
    return (float(_bits(rng) >> np.uint64(11)) + 1.0) / 2.0**53


def python_rng(rng: Rng) -> np.random.Generator:
    """A generator for use outside kernels, seeded by a step of `rng`."""
    rng += np.uint64(0x9E3779B97F4A7C15)
    return np.random.default_rng(int(rng[0]))


def new_lane_rng(rng: Rng) -> Table:
    """An xorshift generator for each lane."""
    table = lane_table(1)
    table[0] = python_rng(rng).integers(1, 2**31, table.shape[1])
    return table


@inlined
def _lane_bits(rng: Table) -> Lanes:
    """16 bits for each lane. The product hides the linear relations between successive draws."""
    state = load(rng, 0)
    state = state ^ (state << 13)
    state = state ^ ((state >> 17) & 0x7FFF)
    state = state ^ (state << 5)
    store(rng, 0, state)
    return ((state * 0x2C1B3C6D) >> 16) & 0xFFFF


@inlined
def lanes_below(rng: Table, count: Lanes) -> Lanes:
    """Whole numbers from 0 to count − 1, for counts below 2**15."""
    return (_lane_bits(rng) * count) >> 16


@inlined
def lanes_with_chance(rng: Table, chance: float) -> Lanes:
    return _lane_bits(rng) < int(chance * 2**16)
