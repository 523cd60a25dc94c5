"""Compiles a kernel's steps only as far as linking them into the kernel needs.

Numba optimises every function and makes machine code for it, each time with all that it calls. For steps that only
kernels call, that is wasted, and would double the time of a first solve.
"""

from copy import copy
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _LinkOnlyLibrary(JITCodeLibrary):  # type: ignore[misc]
    def __init__(self, codegen: Any) -> None:
        # Numba would store each function's environment in its machine code, and there is none.
        codegen = copy(codegen)
        codegen.set_env = lambda *_: None
        super().__init__(codegen, "step")

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class LinkOnlyCompiler(Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        self.state.library = _LinkOnlyLibrary(self.state.targetctx.codegen())
        return super().define_pipelines()
