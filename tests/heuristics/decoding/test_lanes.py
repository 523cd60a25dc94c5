import os
import subprocess
import sys

import numpy as np
import pytest
from llvmlite import binding
from numba import njit

from hfs_opt.heuristics.lanes.arithmetic import (
    any_lane,
    first_lane,
    higher,
    lane_table,
    least_lane,
    load,
    lower,
    spread,
    store,
    to_floats,
    where,
)
from hfs_opt.heuristics.lanes.lookup import gather, lookup, lookup_table, pick
from hfs_opt.heuristics.lanes.numba_type import LANES


def arithmetic(ints, floats):
    a, b = load(ints, 0), load(ints, 1)
    store(ints, 2, where((a < b) & (a > 0), (a << 2) | (b & 7), higher(a - b, lower(b >> 1, 3)) * 5 + spread(1)))
    store(floats, 0, where(a == b, 0.5, to_floats(a) / 4.0 - higher(to_floats(b), 0.0)))
    store(ints, 3, pick(ints, 1, a & 7))
    return any_lane(a == b), any_lane(a > 1000), least_lane(to_floats(a)), first_lane(b)


def test_machine_code_does_what_the_python_bodies_say():
    outcomes = []
    for function in (arithmetic, njit(arithmetic)):
        ints, floats = lane_table(4), lane_table(1, np.float32)
        ints[:2] = np.random.default_rng(0).integers(-5, 6, (2, LANES))
        outcomes.append((function(ints, floats), ints.tolist(), floats.tolist()))
    assert outcomes[0] == outcomes[1]
    assert outcomes[0][0] == (True, False, ints[0].tolist().index(-5), ints[1, 0])


@njit
def read_both(shorts, words, lanes):
    store(lanes, 1, lookup(shorts, 1, load(lanes, 0)))
    store(lanes, 2, gather(words, 1, load(lanes, 0)))


@pytest.mark.parametrize("width", [1, 32, 33, 64, 65, 200, 256, 257, 768, 769, 5000])
def test_lookups_reach_every_column(width):
    values = np.random.default_rng(width).integers(0, 2**16, (2, width))
    shorts, words, lanes = lookup_table(values), values.astype(np.int32), lane_table(3)
    for first in range(0, width, LANES):
        lanes[0] = (first + np.arange(LANES)[::-1]) % width
        read_both(shorts, words, lanes)
        assert lanes[1].tolist() == lanes[2].tolist() == values[1, lanes[0]].tolist()


@pytest.mark.parametrize("features", ["", "+avx,+avx2"])
def test_the_same_on_a_processor_without_wide_vectors(features):
    if features and not binding.get_host_cpu_features().get("avx2"):
        pytest.skip("needs AVX2")
    processor = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": features}
    command = [sys.executable, "-m", "pytest", "-q", __file__, "-k", "not processor", "-p", "no:cacheprovider"]
    done = subprocess.run(command, env=os.environ | processor, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
