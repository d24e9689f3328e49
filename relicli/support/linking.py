"""Compiles a kernel and all that it calls as one piece.

Numba optimises each function and makes machine code of it, and then does both again inside every caller. For a
solver that is six calls deep, that is most of the wait. Here a part only hands its LLVM code on, and the kernel
does the rest, once. The methods overridden are not public. The tests of SVR compile through all of them.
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
        # As private functions, parts lose the arguments that they do not use, and no other copy can stand in.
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
        gc.disable()  # looking for garbage among the compiler's objects takes an eighth of the time
        try:
            return super().compile_extra(function)
        finally:
            if was_collecting:
                gc.enable()


class AsPart(_IntoLibrary):
    library = _PartLibrary


class AsWhole(_IntoLibrary):
    library = _WholeLibrary
