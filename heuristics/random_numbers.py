"""Random numbers for kernels: SplitMix64, so that a seed gives the same draws on every platform and thread."""

import numpy as np
from numpy.typing import NDArray

from hfs_opt.heuristics.compiling import inlined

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
