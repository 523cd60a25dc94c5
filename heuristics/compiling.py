"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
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
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """A small step that is copied into the kernels that call it. Called from Python, it runs as Python."""
    return cast(Function, register_jitable(forceinline=True, pipeline_class=LinkOnlyCompiler, **_OPTIONS)(function))


def subroutine(function: Function) -> Function:
    """Like `inlined`, for a step that is too large to compile once per caller."""
    return cast(Function, register_jitable(pipeline_class=LinkOnlyCompiler, **_OPTIONS)(function))


def is_compiled(function: Any) -> bool:
    """Whether the kernel's machine code is loaded, or waits in the cache."""
    return bool(function.signatures or function._cache.files())


def interpret(function: Any, *arguments: Any) -> Any:
    """Runs a kernel as plain Python."""
    return function.py_func(*map(_with_attributes, arguments))


def _with_attributes(value: Any) -> Any:
    if isinstance(value, tuple) and hasattr(value, "_make"):
        return value._make(map(_with_attributes, value))
    return value.view(np.recarray) if isinstance(value, np.ndarray) and value.dtype.names else value
