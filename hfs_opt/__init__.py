"""Hybrid flow shop scheduling: exact models, fast heuristics and optimality gaps.

Only the names listed here are public. They load on first use, so that importing the package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hfs_opt.core.errors import InputError, Notice, UnsupportedError
    from hfs_opt.core.instance import Instance
    from hfs_opt.core.result import Result
    from hfs_opt.core.schedule import Operation, Schedule
    from hfs_opt.core.verdict import Verdict
    from hfs_opt.experiments.comparing import compare
    from hfs_opt.experiments.generating import generate
    from hfs_opt.experiments.reproducing import reproduce
    from hfs_opt.io import read, read_schedule, write
    from hfs_opt.solving.checking import check
    from hfs_opt.solving.evaluating import evaluate
    from hfs_opt.solving.solve import solve

__version__ = "0.1.0"

__all__ = [
    "InputError",
    "Instance",
    "Notice",
    "Operation",
    "Result",
    "Schedule",
    "UnsupportedError",
    "Verdict",
    "check",
    "compare",
    "evaluate",
    "generate",
    "read",
    "read_schedule",
    "reproduce",
    "solve",
    "write",
]

_HOMES = {
    "core.errors": ("InputError", "Notice", "UnsupportedError"),
    "core.instance": ("Instance",),
    "core.result": ("Result",),
    "core.schedule": ("Operation", "Schedule"),
    "core.verdict": ("Verdict",),
    "experiments.comparing": ("compare",),
    "experiments.generating": ("generate",),
    "experiments.reproducing": ("reproduce",),
    "io": ("read", "read_schedule", "write"),
    "solving.checking": ("check",),
    "solving.evaluating": ("evaluate",),
    "solving.solve": ("solve",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
