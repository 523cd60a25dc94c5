"""How kernels are compiled, and where the machine code is kept."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.extending import register_jitable
from platformdirs import user_cache_path

from hfs_opt.core import shop

Function = TypeVar("Function", bound=Callable[..., Any])

_HERE = Path(__file__).resolve().parent


def kernel(function: Function) -> Function:
    """A compiled function that Python calls. It cannot allocate, which spares it all reference counting."""
    dispatcher = numba.njit(_nrt=False, nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    if folder := _cache_folder():
        with _caching_in(folder):
            dispatcher._cache = _QuickCache(function)
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """A small step that is copied into the kernels that call it. Called from Python, it runs as Python."""
    return cast(Function, register_jitable(_nrt=False, forceinline=True, error_model="numpy")(function))


def subroutine(function: Function) -> Function:
    """Like `inlined`, for a step that is too large to compile once per caller."""
    return cast(Function, register_jitable(_nrt=False, error_model="numpy")(function))


def is_compiled(function: Any) -> bool:
    """Whether the kernel's machine code is loaded, or waits in the cache."""
    folder = function.stats.cache_path
    return bool(function.signatures or (folder and any(Path(folder).glob(f"*.{function.__name__}-*.nbc"))))


def interpret(function: Any, *arguments: Any) -> Any:
    """Runs a kernel as plain Python."""
    return function.py_func(*map(_with_attributes, arguments))


def _with_attributes(value: Any) -> Any:
    if isinstance(value, tuple) and hasattr(value, "_make"):
        return value._make(map(_with_attributes, value))
    return value.view(np.recarray) if isinstance(value, np.ndarray) and value.dtype.names else value


class _QuickCache(FunctionCache):  # type: ignore[misc]
    """Numba's own first imports all that it needs to compile, SciPy included. That is a third of a command's start."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with suppress(OSError):
            return self._load_overload(signature, context)


@contextmanager
def _caching_in(folder: Path) -> Iterator[None]:
    before = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)
    try:
        yield
    finally:
        numba.config.CACHE_DIR = before


@cache
def _cache_folder() -> Path | None:
    """A writable folder, named after all the source that kernels can call.

    Numba itself only watches a kernel's own file, and would keep running a callee that has since changed.
    """
    digest = hashlib.sha256(f"{sys.version} {numba.__version__}".encode())
    for source in (Path(shop.__file__), *sorted(_HERE.rglob("*.py"))):
        digest.update(source.read_bytes())
    for root in (os.environ.get("NUMBA_CACHE_DIR"), user_cache_path("hfs-opt", appauthor=False), _HERE / "__pycache__"):
        if root:
            folder = Path(root) / digest.hexdigest()[:16]
            with suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
                return folder
    return None
