"""Keeps the kernels' machine code between runs.

Numba's own cache watches only a kernel's file, and so would run a callee that has since changed. It also fails on a
damaged file, and imports the whole compiler before it loads anything, which is a third of a command's start.
"""

import hashlib
import importlib
import inspect
import os
import pickle
import re
import sys
import tempfile
import uuid
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps
from platformdirs import user_cache_path

_IMPORT = re.compile(r"^from (?P<module>[\w.]+) import (?P<names>\([^)]*\)|.*)", re.MULTILINE)
_CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelCache(NullCache):  # type: ignore[misc]
    """A file per kernel and signature. Its name says all that the code depends on, so processes share no index."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._closure = function.__closure__ or ()
        # Read now, while the files still are what Python has imported.
        sources = [_source(module) for module in sorted(_reachable(function.__module__))]
        versions = (sys.version, numba.__version__, numba.config.BOUNDSCHECK)
        self._prefix = f"{function.__name__}-{_digest(function.__module__, function.__qualname__, versions, *sources)}"

    def files(self) -> list[Path]:
        folder = _folder()
        return list(folder.glob(f"{self._prefix}-*.nbc")) if folder else []

    def load_overload(self, signature: Any, context: Any) -> Any:
        """None, which makes Numba compile, if the file is missing or damaged."""
        path = self._path(signature, context.codegen())
        try:
            content = path.read_bytes() if path else b""
        except OSError:
            return None
        checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        if checksum != hashlib.sha256(code).digest():
            return None
        rtsys.initialize(context)
        return CompileResult._rebuild(context, *pickle.loads(code))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """A full disk is no error: the kernel is then compiled again in the next run."""
        path = self._path(signature, compiled.codegen)
        if path is None or compiled.library.has_dynamic_globals:
            return
        code, draft = dumps(compiled._reduce()), path.with_suffix(f".{uuid.uuid4().hex}")
        with suppress(OSError):
            try:
                draft.write_bytes(hashlib.sha256(code).digest() + code)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)

    def _path(self, signature: Any, codegen: Any) -> Path | None:
        folder, captured = _folder(), dumps([cell.cell_contents for cell in self._closure])
        variant = _digest(*signature, codegen.magic_tuple(), captured)
        return folder / f"{self._prefix}-{variant}.nbc" if folder else None


def _digest(*parts: object) -> str:
    return hashlib.sha256("\0".join(map(str, parts)).encode()).hexdigest()[:16]


def _reachable(module: str) -> set[str]:
    """The module, and those of its package that it imports, directly or not."""
    found, waiting = set(), {module}
    while waiting:
        found |= waiting
        waiting = {imported for each in waiting for imported in _imports(each)} - found
    return found


@cache
def _imports(module: str) -> frozenset[str]:
    package = module.partition(".")[0]
    return frozenset(name for name in _imported_at_top(_source(module)) if name.partition(".")[0] == package)


def _imported_at_top(source: str) -> Iterator[str]:
    """A kernel can use only the globals of its module, so imports within functions do not matter."""
    for statement in _IMPORT.finditer(source):
        for name in re.findall(r"(\w+)(?: as \w+)?", statement["names"]):
            submodule = f"{statement['module']}.{name}"
            yield submodule if submodule in sys.modules else statement["module"]
    yield from re.findall(r"^import ([\w.]+)", source, re.MULTILINE)


@cache
def _source(module: str) -> str:
    return Path(inspect.getfile(importlib.import_module(module))).read_text(encoding="utf-8")


@cache
def _folder() -> Path | None:
    """The first that can be written to."""
    beside_source = Path(__file__).parent / "__pycache__"
    for root in (os.environ.get("NUMBA_CACHE_DIR"), user_cache_path("hfs-opt", appauthor=False), beside_source):
        if root:
            folder = Path(root) / "kernels"
            with suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
                return folder
    return None
