"""A small package of kernels is imported afresh for each step, as a new process would."""

import importlib
import os
import shutil
import sys

import pytest

from hfs_opt.heuristics import kernel_cache
from tests.commands import hfs_opt_process

SOURCES = {
    "__init__": "",
    "constants": "STEP = 1\n",
    "steps": """
from hfs_opt.heuristics.compiling import inlined
from toy.constants import (
    STEP,
)

@inlined
def step(value):
    return value + STEP
""",
    "kernels": """
from hfs_opt.heuristics.compiling import kernel
from toy import steps

@kernel
def advance(value):
    return steps.step(value)
""",
    "unrelated": "",
}


def forget():
    for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
        del sys.modules[name]
    for remembered in (kernel_cache._source, kernel_cache._imports, kernel_cache._folder):
        remembered.cache_clear()


def advance(value):
    """The result, and whether the kernel had to be compiled."""
    forget()
    function = importlib.import_module("toy.kernels").advance
    return function(value), bool(function.stats.cache_misses)


@pytest.fixture
def toy(tmp_path, monkeypatch):
    (tmp_path / "toy").mkdir()
    for name, source in SOURCES.items():
        (tmp_path / "toy" / f"{name}.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    assert advance(1) == (2, True)
    yield tmp_path / "toy"
    forget()


def test_only_source_that_a_kernel_can_reach_makes_it_compile_again(toy):
    (toy / "unrelated.py").write_text("STEP = 5\n")
    assert advance(1) == (2, False)
    (toy / "constants.py").write_text("STEP = 10\n")
    assert advance(1) == (11, True)


def test_each_signature_has_its_own_code(toy):
    assert [advance(0.5), advance(1), advance(0.5)] == [(1.5, True), (2, False), (1.5, False)]


@pytest.mark.parametrize(
    "damage", [lambda _: b"", lambda old: old[:-99], lambda old: old[:999] + b"?" * 9 + old[1008:]]
)
def test_a_damaged_file_is_rebuilt(toy, damage):
    (file,) = (toy.parent / "cache" / "kernels").iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert [advance(1), advance(1)] == [(2, True), (2, False)]


def test_a_folder_that_vanishes_is_no_error(toy):
    shutil.rmtree(toy.parent / "cache")
    assert sys.modules["toy.kernels"].advance(0.5) == 1.5


def test_disabled_compilation_gets_a_plain_message():
    process = hfs_opt_process("solve", "example:bakery", env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    _, err = process.communicate(timeout=60)
    assert (process.returncode, err.count("\n")) == (2, 1)
    assert err.startswith("Error: NUMBA_DISABLE_JIT")
