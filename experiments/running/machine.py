"""Words for the hardware and software that a run used."""

import platform
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

import hfs_opt
from hfs_opt.experiments.running.records import Record
from hfs_opt.solving.arguments import usable_cores


@cache
def hardware() -> str:
    return f"{_processor()}, {usable_cores()} cores, {platform.system()}"


def setting_of(records: Iterable[Record]) -> dict[str, str]:
    """The hardware is that of the workers that did the runs, whenever they did."""
    return {"Versions": _software(), "Hardware": "; ".join(sorted({record.machine or "" for record in records} - {""}))}


def _software() -> str:
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numba", "numpy", "ortools", "scipy"))
    return f"hfs-opt {hfs_opt.__version__}, Python {platform.python_version()}, {libraries}"


def _processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return " ".join(line.partition(":")[2].split())
    return platform.processor() or platform.machine()
