"""Compiles a kernel and all that it calls as one piece.

Numba optimises each function and makes machine code of it, and then does both again inside every caller. For a
solver that is six calls deep, that is most of the compile time. Here a called function (a part) only passes on its
LLVM code, and the kernel (the whole) optimises it and makes machine code, once.

The methods overridden are not public, so jit.py imports this file only for its TRIED_VERSIONS of Numba.
The tests of SVR compile through all of the methods.
"""

import gc
from collections.abc import Callable
from typing import Any, ClassVar

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _NotLoaded:
    def set_env(self, name: str, environment: Any) -> None:
        """Numba would write to a variable in the machine code, and a part has none."""


class _PartLibrary(JITCodeLibrary):
    codegen: Any = _NotLoaded()

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalized = True


class _WholeLibrary(JITCodeLibrary):
    def finalize(self) -> None:
        needed = self._linking_libraries
        for library in needed:  # grows as it goes, until it holds the parts' own parts
            if isinstance(library, _PartLibrary):
                needed.extend(other for other in library._linking_libraries if other not in needed)
        super().finalize()

    def _optimize_final_module(self) -> None:
        # With internal linkage, LLVM drops a part's unused arguments, and cannot link to another copy of the part.
        for function in self._final_module.functions:
            if function.linkage.name == "linkonce_odr":
                function.linkage = "internal"
        super()._optimize_final_module()


class _IntoLibrary(Compiler):
    library: ClassVar[type[JITCodeLibrary]]

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        was_collecting = gc.isenabled()
        gc.disable()  # garbage collection would take an eighth of the compile time
        try:
            return super().compile_extra(function)
        finally:
            if was_collecting:
                gc.enable()


class AsPart(_IntoLibrary):
    library = _PartLibrary


class AsWhole(_IntoLibrary):
    library = _WholeLibrary
