"""How kernels are compiled."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import register_jitable

from hfs_opt.core.errors import InputError
from hfs_opt.heuristics.kernel_cache import KernelCache
from hfs_opt.heuristics.link_only import LinkOnlyCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

# A wrapper for calls from C would be a second copy of each function to compile.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

if numba.config.DISABLE_JIT:
    raise InputError("NUMBA_DISABLE_JIT: is set, but the kernels of hfs-opt only run compiled. Unset it")


def kernel(function: Function) -> Function:
    """A compiled function that Python calls. It cannot allocate, which spares it all reference counting."""
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    dispatcher._cache = KernelCache(function)
    dispatcher._compiler.compile = _garbage_collection_paused()(dispatcher._compiler.compile)
    return cast(Function, dispatcher)


@contextmanager
def _garbage_collection_paused() -> Iterator[None]:
    """The compiler makes millions of objects that stay in use, and searching them takes a tenth of its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def inlined(function: Function) -> Function:
    """A small step that is copied into the kernels that call it. Called from Python, it runs as Python."""
    return cast(Function, register_jitable(forceinline=True, pipeline_class=LinkOnlyCompiler, **_OPTIONS)(function))


def subroutine(function: Function) -> Function:
    """Like `inlined`, for a step that is too large to compile once per caller."""
    return cast(Function, register_jitable(pipeline_class=LinkOnlyCompiler, **_OPTIONS)(function))


def is_compiled(function: Any) -> bool:
    """Whether the kernel's machine code is loaded, or waits in the cache."""
    return bool(function.signatures or function._cache.files())


def wait_for_compiler() -> None:
    """A thread that went on while another compiles would halve its speed, by taking turns at the interpreter."""
    with global_compiler_lock:
        pass


def interpret(function: Any, *arguments: Any) -> Any:
    """Runs a kernel as plain Python."""
    return function.py_func(*map(_with_attributes, arguments))


def _with_attributes(value: Any) -> Any:
    if isinstance(value, tuple) and hasattr(value, "_make"):
        return value._make(map(_with_attributes, value))
    return value.view(np.recarray) if isinstance(value, np.ndarray) and value.dtype.names else value
